using System.Collections.Concurrent;
using static AdGen.Petsc.PetscErrors;
using static AdGen.Petsc.PetscFunctions;

namespace AdGen.Petsc;

/// <summary>Has PETSc, which is not safe for threads, to itself until disposed, with some options in force. Sessions nest.</summary>
internal sealed unsafe class PetscSession : IDisposable
{
    private static readonly Lock Gate = new();
    private static readonly ConcurrentQueue<Action> Garbage = [];
    private readonly Stack<Action> undo = [];

    public PetscSession(string options)
    {
        _ = PetscLibrary.Self;
        Gate.Enter();
        undo.Push(Gate.Exit);
        try
        {
            Check(PetscPushErrorHandler(&Note, 0));
            undo.Push(() => _ = PetscPopErrorHandler());
            while (Garbage.TryDequeue(out Action? free))
                free();
            Use(options);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>For a finalizer, which must not wait for a solve.</summary>
    public static void FreeLater(Action free) => Garbage.Enqueue(free);

    public static void End(bool endsMpi)
    {
        int hasMpiEnded;
        if (Gate.IsHeldByCurrentThread || !Gate.TryEnter() || MPI_Finalized(&hasMpiEnded) != 0 || hasMpiEnded != 0)
            return;
        _ = PetscFinalize();
        if (endsMpi)
            _ = MPI_Finalize();
    }

    public void Dispose()
    {
        while (undo.TryPop(out Action? step))
            step();
    }

    private static void Destroy(nint database) => _ = PetscOptionsDestroy(&database);

    // The inner solvers of a preconditioner read only the current database, and as late as their first use.
    private void Use(string options)
    {
        // After a solve that fails, as one with the transpose does, PETSc frees that preconditioner's matrix twice and the process dies.
        if (options.Split((char[]?)null).Contains("eisenstat"))
            throw new NotSupportedException("PETSc's preconditioner 'eisenstat' cannot be used for derivatives. Use 'sor', of which it is a variant.");
        nint created;
        Check(PetscOptionsCreate(&created));
        nint database = created;
        undo.Push(() => Destroy(database));
        Check(PetscOptionsInsertString(database, options));
        Check(PetscOptionsPush(database));
        undo.Push(() => _ = PetscOptionsPop());
    }
}
