namespace AdGenerator.Tests.Language;

/// <summary>
/// Plain memory changes in ways that are easy to overlook. The reverse sweep must use what each round saw.
/// </summary>
[Parallelizable]
public class HiddenWriteTests
{
    private static readonly Corpus Cases = new(
    [
        new("ThroughARefForEach", """
            double[] weights = [1, 2, 3];
            double sum = 0;
            for (int i = 0; i < 3; i++)
            {
                sum += weights[i] * x[i] * x[i];
                Grow(weights);
            }
            return sum;
            """, Members: """
            static void Grow(double[] values)
            {
                foreach (ref double value in values.AsSpan())
                    value += 1;
            }
            """),

        new("ThroughARefToAStructElement", """
            var visits = new Visit[2];
            double sum = 0;
            for (int i = 0; i < x.Length; i++)
            {
                ref Visit visit = ref visits[i % 2];
                visit.Times++;
                sum += visit.Times * x[i];
            }
            return sum;
            """, Types: """
            struct Visit { public int Times; }
            """),

        new("ThroughAReturnedRef", """
            double[] gain = [1];
            double sum = 0;
            for (int i = 0; i < 3; i++)
            {
                sum += gain[0] * x[i];
                First(gain) += 2;
            }
            return sum;
            """, Members: """
            static ref double First(double[] values) => ref values[0];
            """),

        new("ThroughTheIndexerOfAStruct", """
            double[] gain = [1];
            var view = new View(gain);
            double sum = 0;
            for (int i = 0; i < 3; i++)
            {
                sum += gain[0] * x[i];
                view[0] = 5 + i;
            }
            return sum;
            """, Types: """
            readonly struct View(double[] cells) { public double this[int i] { set => cells[i] = value; } }
            """),

        new("ThroughAPointerInAHelper", """
            double[] gain = [1];
            double sum = 0;
            for (int i = 0; i < 3; i++)
            {
                sum += gain[0] * x[i];
                Triple(gain);
            }
            return sum;
            """, Members: """
            static unsafe void Triple(double[] values)
            {
                fixed (double* first = values)
                    *first *= 3;
            }
            """),

        new("ThroughAMethodGroup", """
            double[] gain = [1];
            double sum = 0;
            for (int i = 0; i < 3; i++)
            {
                sum += gain[0] * x[i];
                Array.ForEach(new[] { gain }, Triple);
            }
            return sum;
            """, Members: """
            static void Triple(double[] values) => values[0] *= 3;
            """),

        new("ThroughAnOverride", """
            double[] gain = [1];
            double sum = 0;
            for (int i = 0; i < 3; i++)
            {
                sum += gain[0] * x[i];
                Chosen.Apply(gain);
            }
            return sum;
            """, Members: """
            static readonly Policy Chosen = new Growth();
            """, Types: """
            class Policy { public virtual void Apply(double[] values) { } }
            sealed class Growth : Policy { public override void Apply(double[] values) => values[0] *= 3; }
            """),

        new("ThroughMutualRecursion", """
            double[] gain = [1];
            Even(gain, 0);
            double sum = 0;
            for (int i = 0; i < 3; i++)
            {
                sum += gain[0] * x[i];
                Odd(gain, 3);
            }
            return sum;
            """, Members: """
            static void Even(double[] values, int n) { if (n > 0) Odd(values, n - 1); values[0]++; }
            static void Odd(double[] values, int n) { if (n > 0) Even(values, n - 1); }
            """),

        new("ThroughAFieldInitializer", """
            double[] gain = [1];
            double sum = 0;
            for (int i = 0; i < 3; i++)
            {
                sum += gain[0] * x[i];
                _ = new Stamp(gain);
            }
            return sum;
            """, Types: """
            sealed class Stamp(double[] clock) { public readonly double Time = ++clock[0]; }
            """),

        new("ThroughABaseConstructor", """
            double[] gain = [1];
            double sum = 0;
            for (int i = 0; i < 3; i++)
            {
                sum += gain[0] * x[i];
                _ = new Derived(gain);
            }
            return sum;
            """, Types: """
            class Base { public Base(double[] clock) => clock[0]++; }
            sealed class Derived(double[] clock) : Base(clock);
            """),

        new("ThroughAUserDefinedOperator", """
            double[] gain = [1];
            double sum = 0;
            for (int i = 0; i < 3; i++)
            {
                sum += gain[0] * x[i];
                _ = new Cell(gain) + 2;
            }
            return sum;
            """, Types: """
            readonly record struct Cell(double[] Values) { public static double operator +(Cell cell, int n) => cell.Values[0] += n; }
            """),

        new("ThroughAUserDefinedConversion", """
            double[] gain = [1];
            double sum = 0;
            for (int i = 0; i < 3; i++)
            {
                sum += gain[0] * x[i];
                Ticket ticket = gain;
            }
            return sum;
            """, Types: """
            struct Ticket { public static implicit operator Ticket(double[] clock) { clock[0]++; return default; } }
            """),

        new("ThroughToStringInAConcatenation", """
            double[] gain = [1];
            double sum = 0;
            for (int i = 0; i < 3; i++)
            {
                sum += gain[0] * x[i];
                _ = "step " + new Label(gain);
            }
            return sum;
            """, Types: """
            sealed class Label(double[] clock) { public override string ToString() => (++clock[0]).ToString(); }
            """),

        new("ThroughDispose", """
            double[] gain = [1];
            double sum = 0;
            for (int i = 0; i < 3; i++)
            {
                sum += gain[0] * x[i];
                using (new Scope(gain)) { }
            }
            return sum;
            """, Types: """
            readonly struct Scope(double[] clock) : IDisposable { public void Dispose() => clock[0]++; }
            """),

        new("ThroughALibraryMethod", """
            double[] weights = [1, 2, 3];
            double sum = 0;
            for (int i = 0; i < 3; i++)
            {
                sum += weights[0] * x[i];
                weights.AsSpan().Reverse();
            }
            return sum;
            """),

        new("ThroughAReinterpretedSpan", """
            double[] gain = [1];
            double sum = 0;
            for (int i = 0; i < 3; i++)
            {
                sum += gain[0] * x[i];
                System.Runtime.InteropServices.MemoryMarshal.Cast<double, long>(gain.AsSpan())[0] += 1L << 52;
            }
            return sum;
            """),

        new("ThroughUnsafeAsRef", """
            double[] gain = [1];
            double sum = 0;
            for (int i = 0; i < 3; i++)
            {
                sum += gain[0] * x[i];
                Bump(in gain[0]);
            }
            return sum;
            """, Members: """
            static void Bump(in double value) => Unsafe.AsRef(in value) += 1;
            """),

        new("ToAnInlineArray", """
            Three weights = default;
            double sum = 0;
            for (int i = 0; i < 3; i++)
            {
                weights[1] += i + 2;
                sum += weights[1] * x[i];
            }
            return sum;
            """, Types: """
            [InlineArray(3)] struct Three { private double first; }
            """),

        new("BySubscribingToAnEvent", """
            var dial = new Dial();
            dial.Turned += Raise;
            dial.Turn();
            double before = dial.Level * x[0];
            dial.Turned -= Raise;
            dial.Turn();
            return before + dial.Level * x[1];
            """, Members: """
            static void Raise(Dial dial) => dial.Level *= 4;
            """, Types: """
            sealed class Dial
            {
                public double Level = 1;
                public event Action<Dial>? Turned;
                public void Turn() => Turned?.Invoke(this);
            }
            """),

        new("ByADynamicCall", """
            var levels = new List<double> { 2 };
            dynamic late = levels;
            double before = levels[0] * x[0];
            late.Insert(0, 7.0);
            return before + levels[0] * x[1];
            """),

        new("ToALocalThatALambdaCaptures", """
            int index = 0;
            Action advance = () => index += 2;
            double product = 1;
            for (int i = 0; i < 3; i++)
            {
                product *= x[index];
                advance();
            }
            return product;
            """),

        new("ToRowsInASummedLoop", """
            double[][] rows = [[x[0], x[1]], [x[2], x[3]], [x[4], x[5]]];
            double sum = 0;
            for (int i = 0; i < 2; i++)
            {
                (rows[i], rows[i + 1]) = (rows[i + 1], rows[i]);
                for (int j = 0; j < 2; j++)
                    sum += Math.Sin(rows[i][j]);
            }
            return sum + rows[0][1] * rows[2][0];
            """),

        new("ToOneRowInASummedLoop", """
            double[][] rows = [[x[0], x[1]], [x[2], x[3]]];
            double sum = 0;
            for (int i = 0; i < 2; i++)
            {
                for (int j = 0; j < 2; j++)
                    sum += rows[0][j] * rows[0][j];
                rows[0] = rows[1];
            }
            return sum + rows[0][0];
            """),
    ]);

    [TestCaseSource(nameof(Cases))]
    public void Holds(string name) => Cases.Check(name);
}
