namespace AdGenerator.Tests.Language;

/// <summary>What C# 13 and 14 added, and generated code that needs no more than C# 13.</summary>
[Parallelizable]
public class NewSyntaxTests
{
    private static readonly Corpus Cases = new(
    [
        new("FieldKeywordSetByAConstructor", """
            return new Radius(x[0]).Value * x[1];
            """, Types: """
            readonly struct Radius
            {
                public Radius(double value) => Value = value;
                public double Value => 2 * field;
            }
            """),

        new("FieldKeywordWithAnAutomaticSetter", """
            var level = new Level { Value = x[0] };
            level.Value *= x[1];
            return level.Value * x[2];
            """, Types: """
            struct Level { public double Value { readonly get => field + 1; set; } }
            """),

        new("FieldKeywordInTheSetter", """
            var level = new Level { Value = x[0] };
            level.Value += x[1];
            return level.Value * x[2];
            """, Types: """
            struct Level { public double Value { get; set => field = value * value; } }
            """),

        new("FieldKeywordInARecord", """
            var speed = new Speed { Value = -x[0] };
            return speed.Value * (speed with { Value = x[1] }).Value;
            """, Types: """
            record Speed { public double Value { get => Math.Max(field, -field); init; } }
            """),

        new("FieldKeywordWithAnInitializer", """
            return new Level(x[0]).Value * x[1];
            """, Types: """
            readonly struct Level(double start) { public double Value { get => field * field; } = start + 1; }
            """),

        new("FieldKeywordOfAPlainObject", """
            var meter = new Meter();
            return meter.Next * x[0] + meter.Scale(x[1]);
            """, Types: """
            sealed class Meter
            {
                public int Next => ++field;
                public double Scale(double v) => v * Next;
            }
            """),

        new("ExtensionMembersOfAnActiveNumber", """
            return x[0].Plus(x[1]).Reciprocal * double.Mean(x[2], x[3]);
            """, Types: """
            static class Numbers
            {
                extension(double v)
                {
                    public double Reciprocal => 1 / v;
                    public double Plus(double other) => v + other;
                    public static double Mean(double a, double b) => (a + b) / 2;
                }
            }
            """),

        new("ExtensionMembersThatWrite", """
            double value = x[0];
            value.Square();
            x.Head *= value;
            return x.Head * x[1];
            """, Types: """
            static class Numbers
            {
                extension(ref double v) { public void Square() => v *= v; }
                extension(double[] a) { public double Head { get => a[0]; set => a[0] = value; } }
            }
            """),

        new("ExtensionOperatorOnPlainValues", """
            string word = "ab";
            return (word * 3).Length * x[0] * x[1];
            """, Types: """
            static class Words
            {
                extension(string)
                {
                    public static string operator *(string word, int times) => string.Concat(Enumerable.Repeat(word, times));
                }
            }
            """),

        new("ExtensionOperatorOnActiveValues", """
            return (x[0] ^ x[1]) + (x[2] ^ 2.0);
            """, Types: """
            static class Powers
            {
                extension(double) { public static double operator ^(double root, double exponent) => Math.Pow(root, exponent); }
            }
            """),

        new("CompoundOperatorOfAPlainObject", """
            Odometer trip = new(), same = trip;
            trip += 3;
            trip++;
            return same.Distance * x[0] * x[1];
            """, Types: """
            sealed class Odometer
            {
                public int Distance;
                public void operator +=(int distance) => Distance += distance;
                public void operator ++() => Distance++;
            }
            """),

        new("CompoundOperatorOfAPlainStruct", """
            Total total = default;
            total += 4;
            return total.Value * x[0] * x[1];
            """, Types: """
            struct Total { public double Value; public void operator +=(double v) => Value += v; }
            """),

        new("CompoundOperatorWinsOverTheStaticOne", """
            Total total = default;
            foreach (double v in x)
                total += v;
            return total.Value;
            """, Types: """
            struct Total
            {
                public double Value;
                public void operator +=(double v) => Value += v * v;
                public static Total operator +(Total total, double v) => new() { Value = total.Value + v };
            }
            """),

        new("NullConditionalAssignment", """
            Box? present = new(), absent = null;
            int at = 0;
            present?.Size = ++at;
            absent?.Size = ++at;
            present?.Size += 2;
            return x[at] * x[present!.Size];
            """, Types: """
            sealed class Box { public int Size; }
            """),

        new("ExtensionOnASpanCalledOnAnArray", """
            return x.Ends() * x[1];
            """, Types: """
            static class Spans { public static double Ends(this ReadOnlySpan<double> s) => s[0] * s[^1]; }
            """),

        new("PartialPropertyAndConstructor", """
            return new Disc(x[0]).Area * x[1];
            """, Types: """
            partial struct Disc
            {
                public partial Disc(double radius);
                public partial double Area { get; }
            }
            partial struct Disc
            {
                private readonly double r;
                public partial Disc(double radius) => r = radius;
                public partial double Area => Math.PI * r * r;
            }
            """),

        new("ModifierOnAnUntypedLambdaParameter", """
            Advance advance = (ref at) => at += 2;
            int index = 1;
            double first = x[index];
            advance(ref index);
            return first * x[index] * nameof(List<>).Length;
            """, Types: """
            delegate void Advance(ref int at);
            """),

        new("IndexFromTheEndInAnInitializer", """
            var table = new Table { Cells = { [^1] = 4, [0] = 1 } };
            return x[table.Cells[2]] * x[table.Cells[0]];
            """, Types: """
            sealed class Table { public int[] Cells { get; } = new int[3]; }
            """, Project: Project.CSharp13),

        new("ParamsCollection", """
            return Last(1, 2, 3) * x[0] * Scale(x[1], 4, 5);
            """, Members: """
            static int Last(params IEnumerable<int> items) => items.Last();
            static double Scale(double v, params List<int> factors) => v * factors[1];
            """, Project: Project.CSharp13),

        new("StructsRulesAndLanesInCSharp13", """
            Pair[] pairs = [new(x[0], x[1]), new(x[2], x[3])];
            double sum = Cube(pairs[1].A);
            for (int i = 0; i < x.Length; i++)
                for (int j = 0; j < x.Length; j++)
                    sum += Math.Exp(-x[i] * x[j]);
            return sum * pairs[0].B;
            """, Members: """
            [Differentiable(nameof(Slope))]
            public static double Cube(double v) => v * v * v;
            static double Slope(double v) => 3 * v * v;
            """, Types: """
            readonly record struct Pair(double A, double B);
            """, Project: Project.CSharp13, Length: 24),
    ]);

    [TestCaseSource(nameof(Cases))]
    public void Holds(string name) => Cases.Check(name);
}
