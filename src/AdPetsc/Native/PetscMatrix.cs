using System.Runtime.InteropServices;
using AdGen.Solvers;
using MathNet.Numerics.LinearAlgebra;
using static AdGen.Petsc.PetscErrors;
using static AdGen.Petsc.PetscFunctions;

namespace AdGen.Petsc;

/// <summary>A <see cref="LinearOperator"/> as a Mat: its entries, or else a shell that calls back for each product.</summary>
internal sealed unsafe class PetscMatrix
{
    private const int MultiplyOperation = 3, MultiplyTransposedOperation = 5, FinalAssembly = 0;

    private LinearOperator? current;

    public PetscMatrix(PetscObjects owner, int size, bool isAssembled)
    {
        nint matrix;
        if (isAssembled)
            Check(MatCreateSeqAIJ(PetscLibrary.Self, size, size, 1, null, &matrix));
        else
            Check(MatCreateShell(PetscLibrary.Self, size, size, size, size, owner.ContextOf(this), &matrix));
        Handle = owner.Own(matrix);
        if (isAssembled)
            return;
        Check(MatShellSetOperation(matrix, MultiplyOperation, &Multiply));
        Check(MatShellSetOperation(matrix, MultiplyTransposedOperation, &MultiplyTransposed));
    }

    public nint Handle { get; }

    /// <summary>Tells PETSc that a matrix has changed.</summary>
    public static void Assemble(nint matrix)
    {
        Check(MatAssemblyBegin(matrix, FinalAssembly));
        Check(MatAssemblyEnd(matrix, FinalAssembly));
    }

    public void Set(LinearOperator matrix)
    {
        if (matrix.Matrix is { } entries)
            Copy(entries);
        else
            current = matrix;
        Assemble(Handle);
    }

    [UnmanagedCallersOnly]
    private static int Multiply(nint matrix, nint x, nint y) => Product(matrix, x, y, isTransposed: false);

    [UnmanagedCallersOnly]
    private static int MultiplyTransposed(nint matrix, nint x, nint y) => Product(matrix, x, y, isTransposed: true);

    private static int Product(nint matrix, nint x, nint y, bool isTransposed)
    {
        nint context;
        return MatShellGetContext(matrix, &context) is not 0 and int code ? code : Guard<PetscMatrix>(context, shell =>
            PetscObjects.Write(y, isTransposed ? shell.current!.MultiplyTransposed(PetscObjects.Read(x)) : shell.current!.Multiply(PetscObjects.Read(x))));
    }

    private void Copy(Matrix<double> entries)
    {
        // PETSc's factorisations want a place for each element of the diagonal.
        List<(int Column, double Value)>[] rows = [.. Enumerable.Range(0, entries.RowCount).Select(row => new List<(int, double)> { (row, entries.At(row, row)) })];
        foreach ((int row, int column, double value) in entries.EnumerateIndexed(Zeros.AllowSkip).Where(entry => entry.Item1 != entry.Item2))
            rows[row].Add((column, value));
        int[] starts = new int[rows.Length + 1];
        for (int row = 0; row < rows.Length; row++)
        {
            rows[row].Sort();
            starts[row + 1] = starts[row] + rows[row].Count;
        }
        Check(MatSeqAIJSetPreallocationCSR(Handle, starts, [.. rows.SelectMany(row => row, (_, entry) => entry.Column)], [.. rows.SelectMany(row => row, (_, entry) => entry.Value)]));
    }
}
