using System.Runtime.InteropServices;
using AdGen.Native;
using static AdGen.Petsc.PetscFunctions;

namespace AdGen.Petsc;

/// <summary>Loads and starts PETSc, once, for this process alone.</summary>
internal static unsafe partial class PetscLibrary
{
    private const string LibraryVariable = "ADGEN_PETSC_LIBRARY";
    private const nint MpichSelf = 0x44000001;

    private static readonly Lazy<nint> Started = new(() =>
    {
        nint self = 0;
        NativeLoader.KeepingSignalHandlers(() => self = Start());
        return self;
    });

    /// <summary>The MPI communicator of this process alone.</summary>
    public static nint Self => Started.Value;

    private static nint Start()
    {
        // Debian's unversioned names may lead to a complex build, so they come last.
        string[] names = [.. Enumerable.Range(18, 10).Reverse().Select(minor => $"libpetsc_real.so.3.{minor}"), "libpetsc.so"];
        nint library = NativeLoader.Load("PETSc", LibraryVariable, names, "libpetsc-real3.18");
        NativeLibrary.SetDllImportResolver(typeof(PetscLibrary).Assembly, (name, _, _) => name == Library ? library : 0);
        RequireWidths();
        nint self = NativeLibrary.TryGetExport(library, "ompi_mpi_comm_self", out nint openSelf) ? openSelf
            : NativeLibrary.TryGetExport(library, "MPI_Init", out _) ? MpichSelf
            : throw new NotSupportedException($"This PETSc was built without MPI. Set {LibraryVariable} to one that was built with MPICH or Open MPI.");
        int wasStarted;
        PetscErrors.Check(PetscInitialized(&wasStarted));
        if (wasStarted == 0)
            Initialize((void*)NativeLibrary.GetExport(library, "PETSC_COMM_WORLD"), self);
        return self;
    }

    private static void Initialize(void* world, nint self)
    {
        // Otherwise starting and ending would wait for every other rank.
        if (self == MpichSelf)
            *(int*)world = (int)self;
        else
            *(nint*)world = self;
        bool ownsMpi = StartMpi();
        // PETSc keeps the arguments.
        byte** arguments = (byte**)NativeMemory.AllocZeroed(3, (nuint)sizeof(byte*));
        arguments[0] = (byte*)Marshal.StringToCoTaskMemUTF8("AdGen");
        arguments[1] = (byte*)Marshal.StringToCoTaskMemUTF8("-no_signal_handler");
        int count = 2;
        PetscErrors.Check(PetscInitialize(&count, &arguments, null, null));
        AppDomain.CurrentDomain.ProcessExit += (_, _) => PetscSession.End(ownsMpi);
    }

    private static bool StartMpi()
    {
        const int ThreadSerialized = 2;
        int wasStarted, provided;
        PetscErrors.Check(MPI_Initialized(&wasStarted));
        if (wasStarted != 0)
            return false;
        // Without mpiexec, Open MPI would start a daemon that nothing here needs.
        SetEnvironmentVariable("OMPI_MCA_ess_singleton_isolated", "1", overwrites: 0);
        PetscErrors.Check(MPI_Init_thread(null, null, ThreadSerialized, &provided));
        return true;
    }

    private static void RequireWidths()
    {
        (int integer, int real, int scalar) = (BitsOf("INT"), BitsOf("real"), BitsOf("scalar"));
        if ((integer, real, scalar) != (32, 64, 64))
        {
            throw new NotSupportedException(
                $"This PETSc has {integer}-bit integers and {real}-bit {(scalar == real ? "real" : "complex")} numbers, but AdGen needs 32-bit integers and 64-bit real numbers. " +
                $"Install such a build (on Debian: apt-get install libpetsc-real3.18), or set {LibraryVariable} to its path.");
        }
    }

    private static int BitsOf(string typeName)
    {
        // The outputs start as zeros and are wide enough for any build.
        (long type, long isFound, nuint size) = (0, 0, 0);
        PetscErrors.Check(PetscDataTypeFromString(typeName, (int*)&type, (int*)&isFound));
        PetscErrors.Check(PetscDataTypeGetSize((int)type, &size));
        return 8 * (int)size;
    }

    // The runtime keeps its own copy of the environment, which native code does not see.
    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial void SetEnvironmentVariable(string name, string value, int overwrites);
}
