namespace AdGenerator.Tests.Language;

/// <summary>Each operand is evaluated once, and in the order that C# gives it.</summary>
[Parallelizable]
public class EvaluationOrderTests
{
    private static readonly Corpus Cases = new(
    [
        new("SpreadBeforeAnElementThatWritesToIt", """
            double[] own = [x[0], x[1]];
            double[] joined = [.. own, Doubled(own)];
            return joined[0] * joined[2];
            """, Members: """
            static double Doubled(double[] values) => values[0] *= 2;
            """),

        new("WriteBetweenTwoSpreads", """
            double[] own = [x[0], x[1]];
            double[] few = [.. own, Doubled(own), .. own];
            double[] many = [x[2], .. own, Doubled(own), .. own];
            return few[0] * few[3] + many[1] * many[4];
            """, Members: """
            static double Doubled(double[] values) => values[0] *= 2;
            """),

        new("ListElementFromTheEnd", """
            List<int> counts = [1, 2, 3];
            counts[^1]--;
            counts[^2] = 4;
            return x[counts[^1]] * x[counts[^2]];
            """),

        new("CompoundAssignmentToAnIndexer", """
            var bins = new Bins(3);
            int next = 0;
            bins[next++] += x[1];
            bins[next++] -= x[2];
            return bins[0] * bins[1] + next * x[0];
            """, Types: """
            readonly struct Bins(int count)
            {
                private readonly double[] cells = new double[count];
                public double this[int i] { get => cells[i]; set => cells[i] = value; }
            }
            """),

        new("CompoundAssignmentAtADrawnIndex", """
            var slots = new Queue<int>([0, 1, 1, 0, 1, 1, 0, 0]);
            var tally = new int[2];
            for (int i = 0; i < 4; i++)
                tally[slots.Dequeue()] += x[i] > 1 ? 3 : 1;
            return tally[0] * x[0] + tally[1] * x[1] + slots.Count * x[2];
            """),

        new("CompoundAssignmentToAFieldOfACall", """
            var pool = new Pool();
            pool.Take().Count += x[0] > 0 ? 2 : 1;
            return pool.Taken * x[0] + pool.Count * x[1];
            """, Types: """
            sealed class Pool
            {
                public int Taken, Count;
                public Pool Take() { Taken++; return this; }
            }
            """),

        new("IncrementAtAnActiveIndex", """
            var histogram = new int[4];
            foreach (double v in x)
                histogram[(int)v]++;
            return histogram[0] * x[0] + histogram[3] * x[1];
            """),

        new("IncrementAtAnIncrementedIndex", """
            int[] marks = [1, 1, 1];
            int at = 0;
            marks[at++]++;
            --marks[++at];
            return marks[0] * x[0] + marks[1] * x[1] + marks[2] * x[2] + at * x[3];
            """),

        new("CoalescingAssignmentAtAnIncrementedIndex", """
            var names = new string?[2];
            int at = 0;
            names[at++] ??= "abc";
            return at * x[0] + names[0]!.Length * x[1];
            """),

        new("ArgumentsOfAPlainCall", """
            int[] sizes = [5, 2, 9];
            int at = 0;
            return Math.Min(sizes[at] * 2, sizes[at += 2]) * x[0] + string.Concat(at, at--, at)[0] * x[1];
            """),

        new("ElementsOfAPlainCollection", """
            int n = 1;
            List<int> picks = [n, ++n, n++, n];
            return x[picks[0]] * x[picks[1]] + x[picks[2]] * x[picks[3]];
            """),

        new("PlainCallBeforeAnActiveTest", """
            var digits = new Queue<int>([1, 2]);
            return Join(digits.Dequeue(), x[digits.Dequeue()] > 2 ? 5 : 7) * x[0];
            """, Members: """
            static int Join<T>(int tens, T units) => 10 * tens + Convert.ToInt32(units);
            """),

        new("ReceiverBeforeItsArguments", """
            string text = "abc";
            return text.IndexOf((text = "cba")[0]) * x[0] + text.Length * x[1];
            """),

        new("NamedArgumentsInWrittenOrder", """
            int at = 0;
            return Ratio(below: x[at++], above: x[at++]) * x[at];
            """, Members: """
            static double Ratio(double above, double below) => above / below;
            """),

        new("LeftOperandBeforeTheRightChangesIt", """
            double a = x[0];
            a += a * (a = x[1]) + a++;
            x[2] *= Spoil(x);
            return a * x[2];
            """, Members: """
            static double Spoil(double[] values) => values[2] = values[3];
            """),

        new("ArrayBeforeTheValueReplacesIt", """
            double[] target = [x[0], x[1]], old = target;
            target[0] = (target = [x[2], x[3]])[1];
            return old[0] * target[0];
            """),

        new("SetterReceiverAndIndexBeforeTheValue", """
            var log = new Log();
            log.Note(1)[log.Note(2).Digits] = x[log.Note(3).Digits % 6] > 0 ? 4 : 5;
            return log.Digits * x[0];
            """, Types: """
            sealed class Log
            {
                public int Digits;
                public int this[int key] { set => Note(value); }
                public Log Note(int digit) { Digits = 10 * Digits + digit; return this; }
            }
            """),

        new("InitializerMembersInWrittenOrder", """
            int at = 0;
            var pair = new Pair { Second = x[at++], First = x[at++] * x[at] };
            return pair.First / pair.Second;
            """, Types: """
            struct Pair { public double First, Second; }
            """),

        new("HolesOfAnInterpolatedString", """
            int n = 1;
            return int.Parse($"{n}{++n}{n * 2}") * x[0];
            """),

        new("SkippedOperandsOfShortCircuits", """
            int n = 0;
            string? name = x[0] > 0 ? "a" : null;
            bool holds = x[0] > 5 && ++n > 0 || x[1] > 1 || ++n > 0;
            return (holds ? n + 1 : 9) * x[2] + (name ?? new string('b', ++n)).Length * x[3] + n * x[4];
            """),

        new("UnusedResultStillThrows", """
            var rates = new Dictionary<string, double>();
            double unused = rates["missing"] * x[0];
            return x[1];
            """, Throws: typeof(KeyNotFoundException)),

        new("UnusedQuotientStillThrows", """
            int unused = 6 / (x.Length - 6);
            return x[1];
            """, Throws: typeof(DivideByZeroException)),

        new("FirstOfTwoExceptionsWins", """
            int[] none = [];
            return Math.Max(int.Parse("?"), none[x[0] > 0 ? throw new InvalidOperationException() : 0]) * x[0];
            """, Throws: typeof(FormatException)),

        new("NothingIsReadForALoopWithoutRounds", """
            int[] none = [];
            double sum = x[0];
            for (int i = 0; i < none.Length; i++)
                sum += x[i] * none[0] * (6 / none.Length);
            return sum;
            """),
    ]);

    [TestCaseSource(nameof(Cases))]
    public void Holds(string name) => Cases.Check(name);
}
