namespace AdGenerator.Tests.Language;

/// <summary>Switches, patterns and deconstruction choose and bind as they do in F.</summary>
[Parallelizable]
public class PatternTests
{
    private static readonly Corpus Cases = new(
    [
        new("CaseBesideDefault", """
            double sum = 0;
            for (int i = 0; i < 4; i++)
            {
                switch (i)
                {
                    default:
                    case 1:
                        sum += x[i] * x[i];
                        break;
                    case <= 2:
                        sum -= x[i];
                        break;
                }
            }
            return sum;
            """),

        new("ActiveCaseBesideDefault", """
            switch (x[1])
            {
                case > 1:
                default:
                    return x[0] * x[2];
                case > 0:
                    return x[3];
            }
            """),

        new("GuardBesideDefaultRunsFirst", """
            int tests = 0;
            switch (x.Length)
            {
                case > 0 when ++tests > 5:
                default:
                    return x[0];
                case > 1 when (tests *= 3) > 0:
                    return tests * x[1];
            }
            """),

        new("DefaultFirstIsTriedLast", """
            switch (x.Length)
            {
                default:
                    return x[0];
                case 6:
                    return x[1] * x[2];
            }
            """),

        new("EntriesOfADictionary", """
            var exposures = new SortedDictionary<int, double> { [4] = 0.5, [1] = -2 };
            double sum = 0;
            foreach ((int asset, double amount) in exposures)
                sum += amount * x[asset] * x[asset];
            return sum;
            """),

        new("PartsOfATime", """
            (int hour, int minute) = new TimeOnly(2, 30);
            return hour * x[0] + minute * x[1];
            """),

        new("PositionalPatternOnALibraryType", """
            return KeyValuePair.Create(2, 1.5) is (var key, > 1 and var weight) ? weight * x[key] * x[0] : x[1];
            """),

        new("DeconstructByAnExtension", """
            var (whole, tenths) = 3.4m;
            var (first, second) = Tuple.Create(1, 2);
            return x[whole] * x[tenths] + x[first] * x[second];
            """, Types: """
            static class Digits
            {
                public static void Deconstruct(this decimal d, out int whole, out int tenths) =>
                    (whole, tenths) = ((int)d, (int)(d * 10) % 10);
            }
            """),

        new("InheritedAndOverriddenDeconstruct", """
            Base source = new Derived();
            var (i, j) = source;
            return x[i] * x[j];
            """, Types: """
            class Base { public virtual void Deconstruct(out int i, out int j) => (i, j) = (0, 1); }
            sealed class Derived : Base { public override void Deconstruct(out int i, out int j) => (i, j) = (2, 3); }
            """),

        new("DeconstructRunsOnceForAPattern", """
            var source = new Source();
            return source is (var i, var j) ? x[i] * x[j] + source.Calls * x[5] : 0;
            """, Types: """
            sealed class Source
            {
                public int Calls;
                public void Deconstruct(out int i, out int j) => (i, j) = (++Calls, Calls + 1);
            }
            """),

        new("PropertyIsReadOnceForAllArms", """
            var die = new Die();
            return die switch { { Roll: 5 } => x[0], { Roll: 2 } => x[1], { Roll: 1 } => x[2] * x[3], _ => x[4] };
            """, Types: """
            sealed class Die { private int rolls; public int Roll => ++rolls; }
            """),

        new("NestedDeconstructionWithConversions", """
            (double scale, (long index, _)) = (2, KeyValuePair.Create(3, "unused"));
            return scale * x[index] * x[0];
            """),

        new("ExtendedPropertyPattern", """
            var segment = new Segment(new End(x[0]), new End(x[2]));
            return segment is { From.At: < 1, To.At: > 2 and var to } ? to * segment.From.At : x[1];
            """, Types: """
            readonly record struct End(double At);
            readonly record struct Segment(End From, End To);
            """),

        new("ListPatternThatBindsPlainValues", """
            int[] path = [4, 0, 1, 2];
            return path is [var start, .. var middle, var end] ? x[start] * x[end] * middle.Length : x[0];
            """),

        new("TypePatternsThatBindPlainValues", """
            object[] items = [2, 1.5, "abc"];
            double? gain = 3;
            double sum = gain is double g ? g * x[3] : 0;
            foreach (object item in items)
                sum += item switch { int n => x[n] * x[1], double d when d > 1 => d * x[0], _ => x[4] };
            return sum;
            """),

        new("NoArmMatches", """
            return x[0] switch { > 1 => x[1], < 0 => x[2] };
            """, Throws: typeof(System.Runtime.CompilerServices.SwitchExpressionException)),
    ]);

    [TestCaseSource(nameof(Cases))]
    public void Holds(string name) => Cases.Check(name);
}
