using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AdGen.Mpi;

/// <summary>The C functions. A handle is an int in MPICH and a pointer in Open MPI, and a native integer carries either.</summary>
internal static unsafe partial class MpiFunctions
{
    public const string Library = "mpi";

    public static void Check(int code, [CallerArgumentExpression(nameof(code))] string call = "")
    {
        if (code != 0)
            throw new IOException($"{call.Split('(')[0]} failed with code {code}.");
    }

    [LibraryImport(Library)]
    public static partial int MPI_Initialized(int* flag);

    [LibraryImport(Library)]
    public static partial int MPI_Init_thread(void* argumentCount, void* arguments, int required, int* provided);

    [LibraryImport(Library)]
    public static partial int MPI_Finalize();

    [LibraryImport(Library)]
    public static partial int MPI_Abort(nint communicator, int code);

    [LibraryImport(Library)]
    public static partial int MPI_Comm_dup(nint communicator, nint* copy);

    [LibraryImport(Library)]
    public static partial int MPI_Comm_rank(nint communicator, int* rank);

    [LibraryImport(Library)]
    public static partial int MPI_Comm_size(nint communicator, int* size);

    [LibraryImport(Library)]
    public static partial int MPI_Isend(byte* buffer, int count, nint type, int receiver, int tag, nint communicator, nint* request);

    [LibraryImport(Library)]
    public static partial int MPI_Test(nint* request, int* isDone, Status* status);

    [LibraryImport(Library)]
    public static partial int MPI_Iprobe(int sender, int tag, nint communicator, int* isThere, Status* status);

    [LibraryImport(Library)]
    public static partial int MPI_Get_count(Status* status, nint type, int* count);

    [LibraryImport(Library)]
    public static partial int MPI_Recv(byte* buffer, int count, nint type, int sender, int tag, nint communicator, Status* status);

    /// <summary>Room for either library's MPI_Status.</summary>
    [InlineArray(8)]
    public struct Status
    {
        private int field;
    }
}
