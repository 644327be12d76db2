namespace AdGen.Methods;

public static partial class LinearAlgebra
{
    [Differentiable]
    public static double CholeskyLogDeterminant(double[] x)
    {
        int n = (int)Math.Sqrt(x.Length);
        var l = new double[n, n];
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double sum = x[i * n + j] + (i == j ? 2 * n : 0);
                for (int k = 0; k < j; k++)
                    sum -= l[i, k] * l[j, k];
                if (i == j && sum <= 0)
                    throw new ArgumentException($"Pivot {i} is {sum}.");
                l[i, j] = i == j ? Math.Sqrt(sum) : sum / l[j, j];
            }
        }
        double logDeterminant = 0;
        for (int i = 0; i < n; i++)
            logDeterminant += 2 * Math.Log(l[i, i]);
        return logDeterminant;
    }

    [Differentiable]
    public static double ThomasSolve(double[] x)
    {
        int n = x.Length / 2;
        double[] diagonal = x[..n], right = x[n..];
        for (int i = 0; i < n; i++)
            diagonal[i] += 3;
        SolveTridiagonal(-1, diagonal, right);
        return right.Sum();
    }

    [Differentiable]
    public static double PivotedDeterminant(double[] x)
    {
        int n = (int)Math.Sqrt(x.Length);
        var rows = new double[n][];
        for (int i = 0; i < n; i++)
            rows[i] = x[(i * n)..((i + 1) * n)];
        double determinant = 1;
        for (int k = 0; k < n; k++)
        {
            int pivot = k;
            for (int i = k + 1; i < n; i++)
            {
                if (Math.Abs(rows[i][k]) > Math.Abs(rows[pivot][k]))
                    pivot = i;
            }
            if (pivot != k)
            {
                (rows[k], rows[pivot]) = (rows[pivot], rows[k]);
                determinant = -determinant;
            }
            determinant *= rows[k][k];
            for (int i = k + 1; i < n; i++)
            {
                double factor = rows[i][k] / rows[k][k];
                for (int j = k + 1; j < n; j++)
                    rows[i][j] -= factor * rows[k][j];
            }
        }
        return determinant;
    }

    [Differentiable]
    public static double PowerIteration(double[] x)
    {
        int n = (int)Math.Sqrt(x.Length);
        double[] v = new double[n], next = new double[n];
        Array.Fill(v, 1.0);
        double eigenvalue = 0;
        for (int round = 0; round < 20; round++)
        {
            for (int i = 0; i < n; i++)
                next[i] = Dot(x.AsSpan(i * n, n), v);
            eigenvalue = Math.Sqrt(Dot(next, next));
            for (int i = 0; i < n; i++)
                next[i] /= eigenvalue;
            (v, next) = (next, v);
        }
        return eigenvalue;
    }

    [Differentiable]
    public static double GramSchmidt(double[] x)
    {
        int n = x.Length / 4;
        Span<double> q = (double[])x.Clone();
        double volume = 1;
        for (int i = 0; i < 4; i++)
        {
            Span<double> column = q.Slice(i * n, n);
            for (int j = 0; j < i; j++)
            {
                ReadOnlySpan<double> earlier = q.Slice(j * n, n);
                double overlap = Dot(column, earlier);
                for (int k = 0; k < n; k++)
                    column[k] -= overlap * earlier[k];
            }
            double norm = Math.Sqrt(Dot(column, column));
            foreach (ref double element in column)
                element /= norm;
            volume *= norm;
        }
        return volume;
    }

    [Differentiable]
    public static double PairwiseSum(double[] x) => SumOfSquares(x);

    internal static void SolveTridiagonal(double offDiagonal, double[] diagonal, double[] right)
    {
        for (int i = 1; i < right.Length; i++)
        {
            double factor = offDiagonal / diagonal[i - 1];
            diagonal[i] -= factor * offDiagonal;
            right[i] -= factor * right[i - 1];
        }
        right[^1] /= diagonal[^1];
        for (int i = right.Length - 2; i >= 0; i--)
            right[i] = (right[i] - offDiagonal * right[i + 1]) / diagonal[i];
    }

    internal static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    private static double SumOfSquares(ReadOnlySpan<double> x) =>
        x.Length <= 32 ? Dot(x, x) : SumOfSquares(x[..(x.Length / 2)]) + SumOfSquares(x[(x.Length / 2)..]);
}
