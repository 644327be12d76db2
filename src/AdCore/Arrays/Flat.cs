using System.Numerics.Tensors;

namespace AdGen;

/// <summary>Arithmetic on arrays as vectors, which may be empty.</summary>
internal static class Flat
{
    public const double Epsilon = 2.220446049250313e-16;

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => a.IsEmpty ? 0 : TensorPrimitives.Dot(a, b);

    public static double Norm(ReadOnlySpan<double> a) => Reductions.Norm.Value(a);

    public static bool IsFinite(ReadOnlySpan<double> a) => a.IsEmpty || TensorPrimitives.IsFiniteAll(a);

    /// <summary>a + factor · b.</summary>
    public static double[] Plus(ReadOnlySpan<double> a, double factor, ReadOnlySpan<double> b)
    {
        double[] sum = new double[a.Length];
        TensorPrimitives.MultiplyAdd(b, factor, a, sum);
        return sum;
    }

    public static void AddTo(Span<double> sum, double factor, ReadOnlySpan<double> b) => TensorPrimitives.MultiplyAdd(b, factor, sum, sum);

    public static double[] Times(double factor, ReadOnlySpan<double> a)
    {
        double[] product = new double[a.Length];
        TensorPrimitives.Multiply(a, factor, product);
        return product;
    }
}
