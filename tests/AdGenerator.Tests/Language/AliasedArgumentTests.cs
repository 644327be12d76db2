namespace AdGenerator.Tests.Language;

/// <summary>
/// Arguments that share memory are followed, or else the derivative throws. It never gives another number.
/// </summary>
[Parallelizable]
public class AliasedArgumentTests
{
    private static readonly Corpus Cases = new(
    [
        new("RefIntoTheArray", """
            return Scale(ref x[1], x);
            """, Members: """
            [Differentiable]
            public static double Scale(ref double factor, double[] values)
            {
                factor *= values[0];
                return factor * values[1];
            }
            """, Gradient: """
            double value = Model.GradientOfScale(ref x[1], x, out double slope, gradient);
            gradient[1] += slope;
            return value;
            """, MayThrow: typeof(ArgumentException)),

        new("OneVariableByTwoRefs", """
            return Mix(ref x[0], ref x[0]);
            """, Members: """
            [Differentiable]
            public static double Mix(ref double a, ref double b)
            {
                a *= a;
                return a * b;
            }
            """, Gradient: """
            Array.Clear(gradient);
            double value = Model.GradientOfMix(ref x[0], ref x[0], out double first, out double second);
            gradient[0] = first + second;
            return value;
            """, MayThrow: typeof(ArgumentException)),

        // The shared element only chooses a branch, so the gradient does not depend on its being a constant.
        new("RowOfAConstantTable", """
            return Step(x, [[0], x]);
            """, Members: """
            [Differentiable]
            public static double Step(double[] values, double[][] table)
            {
                values[0] += 5;
                return table[1][0] > 5 ? values[1] * values[2] : values[3];
            }
            """, Gradient: """
            return Model.GradientOfStep(x, [[0], x], gradient);
            """, MayThrow: typeof(ArgumentException)),

        new("ArrayInAStaticField", """
            Current = x;
            return Step(x);
            """, Members: """
            public static double[] Current = [];
            [Differentiable]
            public static double Step(double[] values)
            {
                values[0] += 5;
                return Current[0] > 5 ? values[1] * values[2] : values[3];
            }
            """, Gradient: """
            Model.Current = x;
            return Model.GradientOfStep(x, gradient);
            """, MayThrow: typeof(ArgumentException)),

        new("ArrayWrittenThroughAnObject", """
            return Step(x, new Owner(x));
            """, Members: """
            [Differentiable]
            public static double Step(double[] values, Owner owner)
            {
                owner.Values[0] = 9;
                return values[0] > 5 ? values[1] * values[2] : values[3];
            }
            """, Types: """
            sealed class Owner(double[] values) { public readonly double[] Values = values; }
            """, Gradient: """
            return Model.GradientOfStep(x, new Owner(x), gradient);
            """, MayThrow: typeof(ArgumentException)),

        new("OneArrayComparedWithItself", """
            return Kernel(x, x);
            """, Members: """
            [Differentiable]
            public static double Kernel(double[] a, double[] b) => a != b ? a[0] * b[1] : a[2] * b[2];
            """, Gradient: """
            var other = new double[x.Length];
            double value = Model.GradientOfKernel(x, x, gradient, other);
            for (int i = 0; i < x.Length; i++)
                gradient[i] += other[i];
            return value;
            """, MayThrow: typeof(ArgumentException)),

        new("OneArrayWrittenAndRead", """
            return Smooth(x, x);
            """, Members: """
            [Differentiable]
            public static double Smooth(double[] target, double[] source)
            {
                for (int i = 1; i < source.Length; i++)
                    target[i] = source[i] * source[i - 1];
                return target[^1];
            }
            """, Gradient: """
            var other = new double[x.Length];
            double value = Model.GradientOfSmooth(x, x, gradient, other);
            for (int i = 0; i < x.Length; i++)
                gradient[i] += other[i];
            return value;
            """),

        new("OverlappingSlicesInAHelper", """
            Shift(x.AsSpan(1), x.AsSpan(0, x.Length - 1));
            return x[^1] * x[3];
            """, Members: """
            static void Shift(Span<double> target, ReadOnlySpan<double> source)
            {
                for (int i = 0; i < target.Length; i++)
                    target[i] += 0.5 * source[i];
            }
            """, Length: 24),
    ]);

    [TestCaseSource(nameof(Cases))]
    public void Holds(string name) => Cases.Check(name);
}
