using System.Runtime.InteropServices;

namespace AdGen.Petsc;

/// <summary>The C functions, for a build with 32-bit integers and real doubles. Each returns an error code.</summary>
internal static unsafe partial class PetscFunctions
{
    public const string Library = "petsc";

    [LibraryImport(Library)]
    public static partial int PetscInitialize(int* argumentCount, byte*** arguments, byte* file, byte* help);

    [LibraryImport(Library)]
    public static partial int PetscInitialized(int* flag);

    [LibraryImport(Library)]
    public static partial int PetscFinalize();

    [LibraryImport(Library)]
    public static partial int MPI_Initialized(int* flag);

    [LibraryImport(Library)]
    public static partial int MPI_Init_thread(void* argumentCount, void* arguments, int required, int* provided);

    [LibraryImport(Library)]
    public static partial int MPI_Finalize();

    [LibraryImport(Library)]
    public static partial int MPI_Finalized(int* flag);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int PetscDataTypeFromString(string name, int* type, int* isFound);

    [LibraryImport(Library)]
    public static partial int PetscDataTypeGetSize(int type, nuint* size);

    [LibraryImport(Library)]
    public static partial int PetscPushErrorHandler(delegate* unmanaged<nint, int, byte*, byte*, int, int, byte*, nint, int> handler, nint context);

    [LibraryImport(Library)]
    public static partial int PetscPopErrorHandler();

    [LibraryImport(Library)]
    public static partial int PetscObjectDestroy(nint* handle);

    [LibraryImport(Library)]
    public static partial int PetscOptionsCreate(nint* options);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int PetscOptionsInsertString(nint options, string text);

    [LibraryImport(Library)]
    public static partial int PetscOptionsPush(nint options);

    [LibraryImport(Library)]
    public static partial int PetscOptionsPop();

    [LibraryImport(Library)]
    public static partial int PetscOptionsDestroy(nint* options);

    [LibraryImport(Library)]
    public static partial int VecCreateSeq(nint communicator, int size, nint* vector);

    [LibraryImport(Library)]
    public static partial int VecGetLocalSize(nint vector, int* size);

    [LibraryImport(Library)]
    public static partial int VecGetArray(nint vector, double** values);

    [LibraryImport(Library)]
    public static partial int VecRestoreArray(nint vector, double** values);

    [LibraryImport(Library)]
    public static partial int VecGetArrayRead(nint vector, double** values);

    [LibraryImport(Library)]
    public static partial int VecRestoreArrayRead(nint vector, double** values);

    [LibraryImport(Library)]
    public static partial int MatCreateSeqAIJ(nint communicator, int rows, int columns, int perRow, int* eachRow, nint* matrix);

    [LibraryImport(Library)]
    public static partial int MatSeqAIJSetPreallocationCSR(nint matrix, ReadOnlySpan<int> starts, ReadOnlySpan<int> columns, ReadOnlySpan<double> values);

    [LibraryImport(Library)]
    public static partial int MatCreateShell(nint communicator, int localRows, int localColumns, int rows, int columns, nint context, nint* matrix);

    [LibraryImport(Library)]
    public static partial int MatShellGetContext(nint matrix, nint* context);

    [LibraryImport(Library)]
    public static partial int MatShellSetOperation(nint matrix, int operation, delegate* unmanaged<nint, nint, nint, int> function);

    [LibraryImport(Library)]
    public static partial int MatAssemblyBegin(nint matrix, int kind);

    [LibraryImport(Library)]
    public static partial int MatAssemblyEnd(nint matrix, int kind);

    [LibraryImport(Library)]
    public static partial int KSPCreate(nint communicator, nint* solver);

    [LibraryImport(Library)]
    public static partial int KSPSetOperators(nint solver, nint matrix, nint preconditioning);

    [LibraryImport(Library)]
    public static partial int KSPSetTolerances(nint solver, double relative, double absolute, double divergence, int iterations);

    [LibraryImport(Library)]
    public static partial int KSPSetFromOptions(nint solver);

    [LibraryImport(Library)]
    public static partial int KSPSolve(nint solver, nint b, nint x);

    [LibraryImport(Library)]
    public static partial int KSPSolveTranspose(nint solver, nint b, nint x);

    [LibraryImport(Library)]
    public static partial int KSPGetConvergedReasonString(nint solver, byte** reason);

    [LibraryImport(Library)]
    public static partial int SNESCreate(nint communicator, nint* solver);

    [LibraryImport(Library)]
    public static partial int SNESSetFunction(nint solver, nint residual, delegate* unmanaged<nint, nint, nint, nint, int> function, nint context);

    [LibraryImport(Library)]
    public static partial int SNESSetJacobian(nint solver, nint matrix, nint preconditioning, delegate* unmanaged<nint, nint, nint, nint, nint, int> function, nint context);

    [LibraryImport(Library)]
    public static partial int SNESMonitorSet(nint solver, delegate* unmanaged<nint, int, double, nint, int> monitor, nint context, nint destroy);

    [LibraryImport(Library)]
    public static partial int SNESSetTolerances(nint solver, double absolute, double relative, double step, int iterations, int evaluations);

    [LibraryImport(Library)]
    public static partial int SNESGetTolerances(nint solver, double* absolute, double* relative, double* step, int* iterations, int* evaluations);

    [LibraryImport(Library)]
    public static partial int SNESSetFromOptions(nint solver);

    [LibraryImport(Library)]
    public static partial int SNESSolve(nint solver, nint b, nint x);

    [LibraryImport(Library)]
    public static partial int SNESGetConvergedReasonString(nint solver, byte** reason);

    [LibraryImport(Library)]
    public static partial int SNESGetLineSearch(nint solver, nint* search);

    [LibraryImport(Library)]
    public static partial int SNESLineSearchGetLambda(nint search, double* length);
}
