using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;

namespace AdGen;

/// <summary>Between matrices and their flat arrays, which go row by row.</summary>
internal static class RowMajor
{
    public static Span<T> Span<T>(T[,] matrix) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<byte, T>(ref MemoryMarshal.GetArrayDataReference(matrix)), matrix.Length);

    public static double[,] ToArray(ReadOnlySpan<double> flat, int rows, int columns)
    {
        double[,] matrix = new double[rows, columns];
        flat.CopyTo(Span(matrix));
        return matrix;
    }

    public static Matrix<double> ToMathNet(ReadOnlySpan<double> flat, int rows, int columns) =>
        Matrix<double>.Build.DenseOfArray(ToArray(flat, rows, columns));
}
