namespace AdGenerator.Tests.Language;

/// <summary>Null stays null when it shares a variable with active values, and an empty array is not null.</summary>
[Parallelizable]
public class NullTests
{
    private const string Sample = """
        sealed record Sample(double Value);
        """;

    private static readonly Corpus Cases = new(
    [
        new("RecordThatIsNotFound", """
            return FirstAbove(x, 9) is Sample found ? found.Value : x[0] / x[1];
            """, Members: """
            static Sample? FirstAbove(double[] values, double limit)
            {
                foreach (double v in values)
                    if (v > limit)
                        return new Sample(v);
                return null;
            }
            """, Types: Sample),

        new("RecordThatStartsNull", """
            Sample? best = null;
            foreach (double v in x)
                best = best is { Value: var old } ? new Sample(old * v) : new Sample(v);
            return best!.Value;
            """, Types: Sample),

        new("RecordComparedWithNull", """
            Sample? none = x[0] > 5 ? new Sample(x[0]) : null, some = x[1] > 1 ? new Sample(x[1]) : null;
            return (none is null ? 2 : 3) * (some is not null ? some.Value : 0) * x[2];
            """, Types: Sample),

        new("RecordInASwitch", """
            Sample? sample = x[0] > 5 ? new Sample(x[0]) : null;
            return sample switch { { Value: < 1 } => x[1], { } => x[2], _ => x[3] * x[4] };
            """, Types: Sample),

        new("NullRecordInsideARecord", """
            var chain = new Pair(new Sample(x[0]), null);
            return chain is { Second: { } second } ? second.Value : chain.First.Value * x[1];
            """, Types: $$"""
            {{Sample}}
            sealed record Pair(Sample First, Sample? Second);
            """),

        new("MemberOfANullRecord", """
            Sample? sample = x[0] > 5 ? new Sample(x[0]) : null;
            return sample!.Value * x[1];
            """, Types: Sample, Throws: typeof(NullReferenceException)),

        new("MethodOfANullObject", """
            Doubler? doubler = x.Length > 10 ? new Doubler() : null;
            return doubler!.Apply(x[0]);
            """, Types: """
            sealed class Doubler { public double Apply(double v) => 2 * v; }
            """, Throws: typeof(NullReferenceException)),

        new("LengthOfANullArray", """
            double[]? values = x[0] > 5 ? x : null;
            return values!.Length * x[1];
            """, Throws: typeof(NullReferenceException)),

        new("EmptyActiveArrayIsNotNull", """
            double[] none = x[..0];
            double[] chosen = none ?? x;
            return (none == null ? 2 : 3) * x[0] + chosen.Length * x[1];
            """),

        new("EmptyPlainArrayIsNotNull", """
            double[]? chosen = x[0] > 5 ? x : Array.Empty<double>();
            return chosen is null ? x[1] : x[2] * x[3];
            """),

        new("EmptyArgumentIsNotNull", """
            return Weighted(x, []);
            """, Members: """
            [Differentiable]
            public static double Weighted(double[] values, double[]? weights) => weights is null ? values[0] : values[1] * values[2];
            """, Gradient: """
            return Model.GradientOfWeighted(x, [], gradient, []);
            """),

        new("OmittedNullableArguments", """
            return Damp(x[0]) * Damp(x[1], null) + Damp(x[2], steps: 3);
            """, Members: """
            static double Damp(double v, double? factor = 0.5, int? steps = null) => v * (factor ?? 3) * (steps ?? 2);
            """),

        new("OmittedArgumentsOfOtherTypes", """
            return Describe(x[0]) * x[1];
            """, Members: """
            static double Describe(
                double v, decimal fee = 1.5m, DayOfWeek? day = DayOfWeek.Friday, object? tag = null, TimeSpan wait = default) =>
                v * (double)fee * (int)day!.Value + (tag is null ? wait.Days + 1 : 0) * v;
            """),

        new("LiftedOperators", """
            int? missing = null, count = 2;
            missing += x[0] > 0 ? 1 : 2;
            count++;
            return (missing < count ? 5 : 7) * x[0] + (missing ?? count ?? 0) * x[1];
            """),

        new("ConditionalAccessSkipsItsArguments", """
            List<int>? log = x.Length > 10 ? [] : null;
            int at = 0;
            log?.Add(at++);
            return x[at] * x[5];
            """),
    ]);

    [TestCaseSource(nameof(Cases))]
    public void Holds(string name) => Cases.Check(name);
}
