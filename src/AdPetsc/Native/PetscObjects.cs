using System.Runtime.InteropServices;
using static AdGen.Petsc.PetscErrors;
using static AdGen.Petsc.PetscFunctions;

namespace AdGen.Petsc;

/// <summary>Native objects that end together. All use of it must be in a session.</summary>
internal sealed unsafe class PetscObjects : IDisposable
{
    private readonly Stack<nint> handles = [];
    private readonly Stack<GCHandle> contexts = [];

    public static double[] Read(nint vector)
    {
        int size;
        double* values;
        Check(VecGetLocalSize(vector, &size));
        Check(VecGetArrayRead(vector, &values));
        double[] copy = [.. new ReadOnlySpan<double>(values, size)];
        Check(VecRestoreArrayRead(vector, &values));
        return copy;
    }

    public static void Write(nint vector, ReadOnlySpan<double> source)
    {
        int size;
        double* values;
        Check(VecGetLocalSize(vector, &size));
        Check(VecGetArray(vector, &values));
        source.CopyTo(new Span<double>(values, size));
        Check(VecRestoreArray(vector, &values));
    }

    public nint Own(nint handle)
    {
        handles.Push(handle);
        return handle;
    }

    /// <summary>What a callback gets, to find its object by. It does not keep that alive, since the object may be this one's owner.</summary>
    public nint ContextOf(object target)
    {
        contexts.Push(GCHandle.Alloc(target, GCHandleType.Weak));
        return GCHandle.ToIntPtr(contexts.Peek());
    }

    public nint NewVector(int size)
    {
        nint vector;
        Check(VecCreateSeq(PetscLibrary.Self, size, &vector));
        return Own(vector);
    }

    // PETSc may refuse to destroy what an error left locked, and that must not hide the error.
    public void Dispose()
    {
        for (nint handle; handles.TryPop(out handle);)
            _ = PetscObjectDestroy(&handle);
        while (contexts.TryPop(out GCHandle context))
            context.Free();
        Forget();
    }
}
