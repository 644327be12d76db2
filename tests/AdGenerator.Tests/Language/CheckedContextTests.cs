namespace AdGenerator.Tests.Language;

/// <summary>Integer arithmetic overflows where it does in F, and Math keeps its guards.</summary>
[Parallelizable]
public class CheckedContextTests
{
    private static readonly Corpus Cases = new(
    [
        new("CheckedArgumentInATryBlock", """
            int large = int.MaxValue, at = 1;
            try { at = Math.Sign(checked(large + at)) + 1; } catch (OverflowException) { at = 3; }
            return x[at] * x[2];
            """),

        new("CheckedExpression", """
            return x[0] * checked(x.Length * int.MaxValue);
            """, Throws: typeof(OverflowException)),

        new("CheckedBlock", """
            int total = int.MaxValue - 2;
            checked
            {
                total += x.Length;
            }
            return x[0] * total;
            """, Throws: typeof(OverflowException)),

        new("CheckedLoop", """
            int power = 1;
            double sum = 0;
            checked
            {
                for (int i = 0; i < x.Length; i++)
                {
                    power *= 1000;
                    sum += x[i] / power;
                }
            }
            return sum;
            """, Throws: typeof(OverflowException)),

        new("CheckedCastOfAnActiveValue", """
            return checked((byte)(x[5] * 100)) * x[0];
            """, Throws: typeof(OverflowException)),

        new("CheckedIncrementOfAByte", """
            byte level = 255;
            checked
            {
                level++;
            }
            return level + x[0];
            """, Throws: typeof(OverflowException)),

        new("CheckedNegation", """
            int lowest = int.MinValue;
            return checked(-(x[0] > 0 ? lowest : 0)) * x[1];
            """, Throws: typeof(OverflowException)),

        new("CheckedResultThatIsNotUsed", """
            int unused = checked(x.Length + int.MaxValue);
            return x[0];
            """, Throws: typeof(OverflowException)),

        new("CheckedCounterAtItsLimit", """
            double sum = 0;
            checked
            {
                for (int i = int.MaxValue - 2; i <= int.MaxValue; i++)
                    sum += x[0];
            }
            return sum;
            """, Throws: typeof(OverflowException)),

        new("CheckedDoesNotReachIntoAHelper", """
            return checked(Wrapped(x[0], int.MaxValue) * x[1]);
            """, Members: """
            static double Wrapped(double v, int n) => v * ((n + 3) & 7);
            """),

        new("UncheckedInsideChecked", """
            int seed = int.MaxValue;
            checked
            {
                return (unchecked(seed + x.Length) & 15) * x[0] * x[1];
            }
            """),

        new("CheckedUserDefinedOperator", """
            Gauge a = new(x[0]), b = new(x[1]);
            return checked(a + b).Value * (a + b).Value;
            """, Types: """
            readonly record struct Gauge(double Value)
            {
                public static Gauge operator +(Gauge a, Gauge b) => new(a.Value + b.Value);
                public static Gauge operator checked +(Gauge a, Gauge b) => new(Math.Min(a.Value, b.Value));
            }
            """),

        new("UncheckedExpressionInACheckedProject", """
            uint state = 12345;
            double sum = 0;
            foreach (double v in x)
            {
                state = unchecked(state * 747796405u + 2891336453u);
                sum += (state >> 28) * v;
            }
            return sum;
            """, Project: Project.Checked),

        new("UncheckedBlockInACheckedProject", """
            int hash = 17;
            unchecked
            {
                for (int i = 0; i < 9; i++)
                    hash = hash * 486187739 + i;
            }
            return (hash & 63) * x[0] * x[1];
            """, Project: Project.Checked),

        new("UncheckedCastsInACheckedProject", """
            int negative = -x.Length;
            return unchecked((byte)negative) * x[0] + unchecked((sbyte)(200 + (int)x[2])) * x[1];
            """, Project: Project.Checked),

        new("OverflowInACheckedProject", """
            int total = int.MaxValue;
            total += x[0] > 0 ? 1 : 0;
            return total * x[0];
            """, Project: Project.Checked, Throws: typeof(OverflowException)),

        new("LoopsInLanesInACheckedProject", """
            double sum = 0;
            for (int i = x.Length - 1; i >= 1; i--)
                sum += Math.Exp(-x[i]) * x[i - 1];
            return sum;
            """, Project: Project.Checked, Length: 24),

        new("ClampWithCrossedBounds", """
            return Math.Clamp(x[0], x[2], x[1]);
            """, Throws: typeof(ArgumentException)),

        new("SignOfNaN", """
            return Math.Sign(Math.Sqrt(-x[0])) * x[1];
            """, Throws: typeof(ArithmeticException)),
    ]);

    [TestCaseSource(nameof(Cases))]
    public void Holds(string name) => Cases.Check(name);
}
