using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using AdGen.Solvers;
using MathNet.Numerics.LinearAlgebra.Storage;
using static AdGen.Petsc.PetscErrors;
using static AdGen.Petsc.PetscFunctions;

namespace AdGen.Petsc;

/// <summary>A KSP with its matrix and preconditioner. A factorisation has no owner to dispose it, so the collector frees it.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The finalizer disposes.")]
internal sealed unsafe class KspFactors : IFactorization
{
    public const double Tolerance = 1e-12;

    private const double NoAbsoluteTolerance = 0, Divergence = 1e5;
    private const int MaxIterations = 10_000, Unsupported = 56;

    /// <summary>A guess at an entry's share of the matrix and its factors, so that the collector knows of them.</summary>
    private const int BytesPerEntry = 100;

    private readonly PetscObjects objects = new();
    private readonly LinearOperator matrix;
    private readonly string options;
    private readonly PetscMatrix native;
    private readonly nint solver, right, answer;
    private readonly long bytes;

    /// <summary>For the methods that cannot solve with the transpose of their matrix.</summary>
    private KspFactors? transposed;
    private string? reason;

    public KspFactors(LinearOperator matrix, string options)
    {
        (this.matrix, this.options) = (matrix, options);
        using var session = new PetscSession(options);
        native = new PetscMatrix(objects, matrix.Size, isAssembled: matrix.Matrix is not null);
        native.Set(matrix);
        nint created;
        Check(KSPCreate(PetscLibrary.Self, &created));
        (solver, right, answer) = (objects.Own(created), objects.NewVector(matrix.Size), objects.NewVector(matrix.Size));
        Check(KSPSetOperators(solver, native.Handle, native.Handle));
        Check(KSPSetTolerances(solver, Tolerance, NoAbsoluteTolerance, Divergence, MaxIterations));
        Check(KSPSetFromOptions(solver));
        long entries = matrix.Matrix?.Storage is SparseCompressedRowMatrixStorage<double> sparse ? sparse.ValueCount : matrix.Matrix is null ? 0 : (long)matrix.Size * matrix.Size;
        GC.AddMemoryPressure(bytes = BytesPerEntry * (entries + 4L * matrix.Size + 1));
    }

    ~KspFactors()
    {
        PetscSession.FreeLater(objects.Dispose);
        if (bytes > 0)
            GC.RemoveMemoryPressure(bytes);
    }

    public double[] Solve(ReadOnlySpan<double> b) => Refined(matrix.Checked(b), isTransposed: false);

    public double[] SolveTransposed(ReadOnlySpan<double> b)
    {
        try
        {
            if (transposed is null)
                return Refined(matrix.Checked(b), isTransposed: true);
        }
        catch (Exception exception) when (exception is PetscException { ErrorCode: Unsupported } or SolveFailedException)
        {
            transposed = new KspFactors(
                matrix.Matrix is { } entries ? new(entries.Transpose()) : new(matrix.Size, (x, isTransposed) => isTransposed ? matrix.Multiply(x) : matrix.MultiplyTransposed(x)), options);
        }
        return transposed.Solve(b);
    }

    private double[] Refined(double[] b, bool isTransposed) =>
        Refinement.Solve(b, residual => Approximate(residual, isTransposed), x => isTransposed ? matrix.MultiplyTransposed(x) : matrix.Multiply(x), Tolerance)
        ?? throw new SolveFailedException($"The answer of PETSc's KSP does not solve the linear system ({reason}). The matrix may be singular, or need other options.");

    private double[] Approximate(double[] b, bool isTransposed)
    {
        using var session = new PetscSession(options);
        PetscObjects.Write(right, b);
        PetscObjects.Write(answer, new double[b.Length]);
        if (isTransposed)
            Check(KSPSolveTranspose(solver, right, answer));
        else
            Check(KSPSolve(solver, right, answer));
        byte* text;
        Check(KSPGetConvergedReasonString(solver, &text));
        (double[] x, reason) = (PetscObjects.Read(answer), Marshal.PtrToStringUTF8((nint)text));
        GC.KeepAlive(this);
        return x;
    }
}
