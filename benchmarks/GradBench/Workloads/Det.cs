using System.Numerics;
using AdGen;

namespace GradBench;

internal static partial class Det
{
    [Differentiable]
    public static double Determinant(double[] a, int size) => Minor(a, size, 0, (1 << size) - 1);

    /// <summary>The minor of the rows from one on, and of the columns whose bits are set.</summary>
    private static double Minor(double[] a, int size, int row, int columns)
    {
        if (row == size - 1)
            return a[row * size + BitOperations.TrailingZeroCount(columns)];
        double sum = 0, sign = 1;
        for (int left = columns; left != 0; left &= left - 1)
        {
            int column = BitOperations.TrailingZeroCount(left);
            sum += sign * a[row * size + column] * Minor(a, size, row + 1, columns & ~(1 << column));
            sign = -sign;
        }
        return sum;
    }
}
