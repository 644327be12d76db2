namespace AdGenerator.Tests.Language;

/// <summary>
/// Everything that runs when an active struct or record is made or copied also runs in the derivative.
/// </summary>
[Parallelizable]
public class ConstructorTests
{
    private static readonly Corpus Cases = new(
    [
        new("CopyConstructorThatCounts", """
            var first = new Revision(x[0], 1);
            Revision third = first with { } with { Value = x[1] };
            return third.Value * third.Number * first.Value;
            """, Types: """
            sealed record Revision(double Value, double Number)
            {
                private Revision(Revision source) { Value = source.Value; Number = source.Number + 1; }
            }
            """),

        new("CopyConstructorThatMixesActiveFields", """
            Wave copy = new Wave(x[0], x[1]) with { Phase = x[2] };
            return copy.Height * copy.Phase;
            """, Types: """
            sealed record Wave(double Height, double Phase)
            {
                private Wave(Wave source) => Height = source.Height * Math.Cos(source.Phase);
            }
            """),

        new("CopyConstructorSkipsInitializers", """
            Priced copy = new Priced(x[0]) with { Net = x[1] };
            return copy.Net * x[2] + copy.Tax;
            """, Types: """
            sealed record Priced(double Net)
            {
                public double Tax { get; init; } = 0.2 * Net;
                private Priced(Priced source) => Net = source.Net;
            }
            """),

        new("WithKeepsAComputedField", """
            Priced copy = new Priced(x[0]) with { Net = x[1] };
            return copy.Net * copy.Tax;
            """, Types: """
            sealed record Priced(double Net) { public double Tax { get; } = 0.2 * Net; }
            """),

        new("InitializerChangesParametersByRef", """
            var interval = new Interval(x[2], x[0]);
            return interval.Low * interval.Width;
            """, Types: """
            struct Interval(double low, double high)
            {
                public readonly double Width = Order(ref low, ref high);
                public readonly double Low => low;
                private static double Order(ref double a, ref double b)
                {
                    if (a > b)
                        (a, b) = (b, a);
                    return b - a;
                }
            }
            """),

        new("InitializerAssignsAParameter", """
            var area = new Area(x[1]);
            return area.Current * x[0] + area.Stored;
            """, Types: """
            struct Area(double side)
            {
                public readonly double Stored = side *= side;
                public readonly double Current => side;
            }
            """),

        new("InitializersRunInOrderOfDeclaration", """
            var steps = new Steps(x[0]);
            return steps.Second * steps.First / steps.Third;
            """, Types: """
            struct Steps(double at)
            {
                public double First = at++;
                public double Second { get; } = at++;
                public double Third = at;
            }
            """),

        new("ParameterlessConstructorAgainstDefault", """
            Gain made = new(), blank = default;
            var listed = new Gain[1];
            made.Value *= x[0];
            blank.Value += x[1];
            listed[0].Value += x[2];
            return made.Value * blank.Value * listed[0].Value;
            """, Types: """
            struct Gain { public double Value = 3; public Gain() { } }
            """),

        new("ChainToTheImplicitConstructor", """
            var range = new Extent(x[0]);
            return range.From * x[1] + range.To;
            """, Types: """
            struct Extent
            {
                public double From, To;
                public Extent(double from) : this() => From += from;
            }
            """),

        new("ConstructorReadsTheVariableItReplaces", """
            var pair = new Pair { A = x[0], B = x[1] };
            pair = new Pair(in pair);
            return pair.A / pair.B;
            """, Types: """
            struct Pair
            {
                public double A, B;
                public Pair(in Pair other) { A = other.B; B = other.A; }
            }
            """),

        new("InitAccessorWithABody", """
            var share = new Share { Percent = x[0] } with { Percent = x[1] * x[2] };
            return share.Fraction * x[3];
            """, Types: """
            readonly record struct Share(double Fraction) { public double Percent { init => Fraction += value / 100; } }
            """),

        new("ConstructorThatValidates", """
            _ = new Probability(x[1]);
            return x[0];
            """, Types: """
            readonly record struct Probability(double Value)
            {
                public double Value { get; } = Value <= 1 ? Value : throw new ArgumentOutOfRangeException(nameof(Value));
            }
            """, Throws: typeof(ArgumentOutOfRangeException)),
    ]);

    [TestCaseSource(nameof(Cases))]
    public void Holds(string name) => Cases.Check(name);
}
