using System.Runtime.InteropServices;
using AdGen.Native;
using static AdGen.Mpi.MpiFunctions;

namespace AdGen.Mpi;

/// <summary>This process as one that <c>mpiexec</c> started. MPI starts at the first run, and ends with the process.</summary>
internal sealed unsafe class MpiProcess
{
    private const string LibraryVariable = "ADGEN_MPI_LIBRARY";
    private const int ThreadSerialized = 2, TagCount = 32_767;
    private const nint MpichWorld = 0x44000000, MpichByte = 0x4c00010d;

    private static readonly Lazy<MpiProcess?> Started = new(Start);

    /// <summary>MPI's own communicator. MPICH ends every process only if this one is aborted.</summary>
    private readonly nint world;
    private int runs, isRunning;

    private MpiProcess(nint library, string? launchedSize)
    {
        NativeLibrary.SetDllImportResolver(typeof(MpiProcess).Assembly, (name, _, _) => name == Library ? library : 0);
        (world, ByteType, AnySource, SourceField) = NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out nint openWorld)
            ? (openWorld, NativeLibrary.GetExport(library, "ompi_mpi_byte"), -1, 0)
            : (MpichWorld, MpichByte, -2, 2);
        int wasStarted, provided, rank, size;
        nint own = 0;
        Check(MPI_Initialized(&wasStarted));
        if (wasStarted == 0)
        {
            Check(MPI_Init_thread(null, null, ThreadSerialized, &provided));
            AppDomain.CurrentDomain.ProcessExit += (_, _) => End();
        }
        Check(MPI_Comm_dup(world, &own));
        Check(MPI_Comm_rank(own, &rank));
        Check(MPI_Comm_size(own, &size));
        (Communicator, Rank, Size) = (own, rank, size);
        if (int.TryParse(launchedSize, out int launched) && launched != size)
            throw new InvalidOperationException($"mpiexec started {launched} ranks, but the MPI library sees {size}, so it belongs to another MPI. Set {LibraryVariable} to the right one.");
    }

    /// <summary>Null without <c>mpiexec</c>.</summary>
    public static MpiProcess? Current => Started.Value;

    /// <summary>A communicator of our own, in which no other library's messages can be taken for ours.</summary>
    public nint Communicator { get; }

    public int Rank { get; }

    public int Size { get; }

    public nint ByteType { get; }

    public int AnySource { get; }

    /// <summary>Where the sender is in a status.</summary>
    public int SourceField { get; }

    /// <summary>Gives the tag for the run's messages.</summary>
    public int BeginRun() => Interlocked.Exchange(ref isRunning, 1) == 0
        ? runs++ % TagCount
        : throw new InvalidOperationException("This process is a rank of a run already. Use the communicator of that run.");

    public void EndRun() => isRunning = 0;

    public void Abort(string reason)
    {
        Console.Error.WriteLine(reason);
        // The launcher may drop output that it has not yet passed on.
        Thread.Sleep(200);
        Check(MPI_Abort(world, 1));
    }

    private static MpiProcess? Start()
    {
        bool isOpenMpi = Has("OMPI_COMM_WORLD_SIZE") || (Has("PMIX_RANK") && !Has("PMI_RANK"));
        if (!isOpenMpi && !Has("PMI_RANK") && !Has("PMI_ID"))
            return null;
        MpiProcess? process = null;
        NativeLoader.KeepingSignalHandlers(() => process = isOpenMpi
            ? new(NativeLoader.Load("Open MPI", LibraryVariable, ["libmpi.so.40"], "openmpi-bin"), Environment.GetEnvironmentVariable("OMPI_COMM_WORLD_SIZE"))
            : new(NativeLoader.Load("MPICH", LibraryVariable, ["libmpich.so.12", "libmpi.so.12"], "mpich"), Environment.GetEnvironmentVariable("PMI_SIZE")));
        return process;

        static bool Has(string variable) => Environment.GetEnvironmentVariable(variable) is not null;
    }

    private void End()
    {
        if (isRunning != 0)
            Abort($"Rank {Rank} left its process in the middle of a run.");
        Check(MPI_Finalize());
    }
}
