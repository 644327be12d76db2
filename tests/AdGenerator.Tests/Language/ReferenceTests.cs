namespace AdGenerator.Tests.Language;

/// <summary>
/// A reference stays with the location that it was given, and a write through it reaches that location.
/// </summary>
[Parallelizable]
public class ReferenceTests
{
    private static readonly Corpus Cases = new(
    [
        new("ReferenceTakenFromOneThatMovesOn", """
            int[] slots = [1, 2];
            ref int moving = ref slots[0];
            ref readonly int staying = ref moving;
            moving = ref slots[1];
            moving++;
            return x[staying] * x[moving];
            """),

        new("ReturnedReferencePassedAsIn", """
            int at = 1;
            return x[ReadAfterStep(in Same(ref at), ref at)] * x[0];
            """, Members: """
            static ref int Same(ref int value) => ref value;
            static int ReadAfterStep(in int seen, ref int moved) { moved++; return seen; }
            """),

        new("ReferenceToAParameterOfARecursion", """
            return Fold(x, x[0], 3);
            """, Members: """
            static double Fold(double[] values, double seed, int n)
            {
                ref double chosen = ref seed;
                chosen *= values[n];
                chosen = ref values[1];
                return n == 0 ? seed * chosen : Fold(values, Math.Sin(seed), n - 1);
            }
            """),

        new("PlainReferenceMovedInATryBlock", """
            int[] slots = [1, 2];
            ref int slot = ref slots[0];
            try { slot = ref slots[1]; } finally { slot++; }
            return x[slots[0]] * x[slot];
            """),

        new("ChosenActiveReference", """
            double a = x[0], b = x[1];
            ref double larger = ref (a > b ? ref a : ref b);
            larger *= x[2];
            return a + 2 * b;
            """),

        new("IndexChangesAfterwards", """
            int[] cursor = [0];
            var slots = new double[4];
            double sum = 0;
            for (int i = 0; i < 3; i++)
            {
                ref double slot = ref slots[cursor[0]];
                slot = 2 * i + 1;
                cursor[0] += 1;
                sum += slot * x[i];
            }
            return sum;
            """),

        new("OwnerChangesAfterwards", """
            var account = new Account { Rate = 2 };
            ref double rate = ref account.Rate;
            account = new Account { Rate = 7 };
            return rate * x[0] + account.Rate * x[1];
            """, Types: """
            sealed class Account { public double Rate; }
            """),

        new("PlainArrayChangesAfterwards", """
            int[] counts = [1], old = counts;
            ref int count = ref counts[0];
            counts = [5];
            count += 2;
            return old[0] * x[0] + counts[0] * x[1];
            """),

        new("ActiveArrayChangesAfterwards", """
            double[] values = x;
            long at = 1;
            ref double chosen = ref values[at];
            values = [x[2], x[3]];
            at--;
            chosen *= values[at];
            return x[1] * values[1];
            """),

        new("ReturnedRefIsFetchedOnce", """
            var ring = new Ring();
            ref int slot = ref ring.Next();
            slot = 3;
            slot++;
            return slot * x[0] + ring.Position * x[1];
            """, Types: """
            sealed class Ring
            {
                private readonly int[] slots = new int[8];
                public int Position;
                public ref int Next() => ref slots[Position++];
            }
            """),

        new("RefArgumentWhoseOwnerTheCalleeReplaces", """
            var holder = new Holder();
            return Use(ref holder.Counts[0], holder, x[0]) + holder.Counts[0] * x[1];
            """, Members: """
            static double Use(ref int count, Holder holder, double v)
            {
                holder.Counts = [9];
                return ++count * v;
            }
            """, Types: """
            sealed class Holder { public int[] Counts = [1]; }
            """),

        new("RefIsPointedElsewhere", """
            int first = 1, second = 1;
            ref int current = ref first;
            current += 1;
            current = ref second;
            current += 3;
            return x[first] * x[second];
            """),

        new("PlainRefIsPointedAlongALoop", """
            int[] counts = [1, 2, 3, 4];
            ref int previous = ref counts[0];
            double sum = 0;
            for (int i = 1; i < counts.Length; i++)
            {
                counts[i] += previous;
                sum += previous * x[i];
                previous = ref counts[i];
            }
            return sum;
            """),

        new("RefFieldToAnActiveLocal", """
            double level = x[0];
            var knob = new Knob(ref level);
            knob.Raise(x[1]);
            return level * level;
            """, Types: """
            readonly ref struct Knob(ref double target)
            {
                private readonly ref double level = ref target;
                public void Raise(double by) => level += by * level;
            }
            """),

        new("RefFieldToAnIndex", """
            int at = 5;
            var cursor = new Cursor(ref at);
            double product = 1;
            for (int i = 0; i < 3; i++)
            {
                cursor.Back();
                product *= x[at];
            }
            return product;
            """, Types: """
            readonly ref struct Cursor(ref int target)
            {
                private readonly ref int at = ref target;
                public void Back() => at--;
            }
            """),

        new("SpanOverOneLocal", """
            double weight = 2;
            Span<double> alias = new(ref weight);
            double first = weight * x[0] * x[1];
            alias[0] = 5;
            return first + weight * x[2];
            """),

        new("SpanMadeByMemoryMarshal", """
            int at = 0;
            Span<int> alias = System.Runtime.InteropServices.MemoryMarshal.CreateSpan(ref at, 1);
            double first = x[at] * x[at];
            alias.Fill(3);
            return first * x[at];
            """),

        new("CounterPassedByIn", """
            int rank = 1;
            double sum = 0;
            for (int i = 0; i < 4; i++)
            {
                sum += x[i] / Squared(in rank);
                rank++;
            }
            return sum;
            """, Members: """
            static int Squared(in int n) => n * n;
            """),

        new("InParameterSeesAWriteByAnotherName", """
            double value = x[0];
            return ReadAround(in value, ref value) * x[1];
            """, Members: """
            static double ReadAround(in double seen, ref double written)
            {
                double before = seen;
                written *= 3;
                return before * seen;
            }
            """),
    ]);

    [TestCaseSource(nameof(Cases))]
    public void Holds(string name) => Cases.Check(name);
}
