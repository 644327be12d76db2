namespace AdGenerator.Tests.Language;

/// <summary>
/// Ordinary bodies whose generated code has failed to compile, or has met an infinity on a path not taken.
/// </summary>
[Parallelizable]
public class GeneratedCodeTests
{
    private const string Cube = """
        [Differentiable(nameof(Slope))]
        public static double Cube(double v) => v * v * v;
        static double Slope(double v) => 3 * v * v;
        """;

    private static readonly Corpus Cases = new(
    [
        new("RuleInAShortLoop", """
            double sum = 0;
            for (int i = 0; i < x.Length; i++)
                sum += Cube(x[i]) * x[0];
            return sum;
            """, Members: Cube),

        new("RuleInALongLoop", """
            double sum = 0;
            for (int i = 0; i < x.Length; i++)
                sum += Cube(x[i]) * x[0];
            return sum;
            """, Members: Cube, Length: 24),

        new("RuleInAQuery", """
            return x.Sum(v => Cube(v)) + x.Select(v => v * Cube(v)).Average();
            """, Members: Cube, Length: 24),

        new("RuleInAnElementwiseLoop", """
            var cubes = new double[x.Length];
            for (int i = 0; i < x.Length; i++)
                cubes[i] = Cube(x[i]);
            return cubes[3] * cubes[20];
            """, Members: Cube, Length: 24),

        new("RuleInNestedLoops", """
            double sum = 0;
            for (int i = 0; i < 20; i++)
                for (int j = 0; j < 3; j++)
                    sum += Cube(x[j] * 0.1 * i);
            return sum;
            """, Members: Cube, Length: 24),

        new("BareInitializerOfAPlainMatrix", """
            double[,] rotation = { { 0, -1 }, { 1, 0.5 } };
            return rotation[1, 1] * x[0] * x[1] + rotation[0, 1] * x[2];
            """),

        new("BareInitializersOfOtherPlainArrays", """
            int[,] links = { { 4, 2 }, { 0, 5 } };
            int[,,] cube = { { { 1 }, { 3 } } };
            int[][] lists = { new[] { 1 }, new[] { 2, 3 } };
            return x[links[1, 1]] * x[cube[0, 1, 0]] * x[lists[1][0]];
            """),

        new("InfiniteBoundThatIsNotReached", """
            double[] bounds = [0.5, double.PositiveInfinity, double.PositiveInfinity];
            double sum = 0;
            for (int i = 0; i < bounds.Length; i++)
                sum += Math.Min(x[i] * x[i], x[5] * bounds[i]);
            return sum;
            """),

        new("InfiniteBoundInAConstantArgument", """
            return Capped(x, [9, double.PositiveInfinity, 0.5]);
            """, Members: """
            [Differentiable]
            public static double Capped(double[] values, [Constant] double[] caps)
            {
                double sum = 0;
                for (int i = 0; i < caps.Length; i++)
                    sum += Math.Min(values[i] * values[i], values[5] * caps[i]);
                return sum;
            }
            """, Gradient: """
            return Model.GradientOfCapped(x, [9, double.PositiveInfinity, 0.5], gradient);
            """),

        new("InfiniteLowerBoundThatIsNotReached", """
            double floor = double.NegativeInfinity;
            return Math.Max(x[0] * floor, x[1] * x[2]);
            """),
    ]);

    [TestCaseSource(nameof(Cases))]
    public void Holds(string name) => Cases.Check(name);
}
