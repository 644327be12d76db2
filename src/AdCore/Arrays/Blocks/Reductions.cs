using System.Numerics;
using System.Numerics.Tensors;
using AdGen.Elementary;

namespace AdGen;

/// <summary>The nonlinear reductions. As with the elementary rules, a generic gradient gives the second order too.</summary>
internal static class Reductions
{
    public interface IReduction
    {
        static virtual bool IsPiecewiseLinear => false;

        static abstract double Value(ReadOnlySpan<double> x);

        /// <summary>Writes the gradient over zeros. <paramref name="values"/> are the plain values of <paramref name="x"/>.</summary>
        static abstract void Gradient<T>(ReadOnlySpan<double> values, ReadOnlySpan<T> x, T y, Span<T> gradient) where T : IFloatingPointIeee754<T>;
    }

    public readonly struct Product : IReduction
    {
        public static double Value(ReadOnlySpan<double> x)
        {
            double product = 1;
            foreach (double factor in x)
                product *= factor;
            return product;
        }

        // The products to the left and to the right of each element: dividing by it would fail at a zero.
        public static void Gradient<T>(ReadOnlySpan<double> values, ReadOnlySpan<T> x, T y, Span<T> gradient) where T : IFloatingPointIeee754<T>
        {
            T left = T.One, right = T.One;
            for (int i = 0; i < x.Length; i++)
                (gradient[i], left) = (left, Rules.Chain(left, x[i]));
            for (int i = x.Length - 1; i >= 0; i--)
                (gradient[i], right) = (Rules.Chain(gradient[i], right), Rules.Chain(right, x[i]));
        }
    }

    public readonly struct Norm : IReduction
    {
        public static double Value(ReadOnlySpan<double> x)
        {
            double norm = x.IsEmpty ? 0 : TensorPrimitives.Norm(x);
            if (norm is > 1e-140 and < 1e140)
                return norm;
            // The squares may have overflowed or vanished.
            norm = 0;
            foreach (double element in x)
                norm = Hypot.Value(norm, element);
            return norm;
        }

        public static void Gradient<T>(ReadOnlySpan<double> values, ReadOnlySpan<T> x, T y, Span<T> gradient) where T : IFloatingPointIeee754<T>
        {
            for (int i = 0; i < x.Length; i++)
                gradient[i] = Hypot.SlopeA(x[i], x[i], y);
        }
    }

    public readonly struct Extreme<TChoice> : IReduction where TChoice : IStepRule
    {
        public static bool IsPiecewiseLinear => true;

        public static double Value(ReadOnlySpan<double> x) => x[IndexOf(x)];

        public static void Gradient<T>(ReadOnlySpan<double> values, ReadOnlySpan<T> x, T y, Span<T> gradient) where T : IFloatingPointIeee754<T> =>
            gradient[IndexOf(values)] = T.One;

        private static int IndexOf(ReadOnlySpan<double> x)
        {
            int best = 0;
            for (int i = 1; i < x.Length; i++)
            {
                if (!TChoice.Value(x[best], x[i]).Equals(x[best]))
                    best = i;
            }
            return best;
        }
    }
}
