namespace AdGenerator.Tests.Language;

/// <summary>
/// Plain sequences are read as F reads them: by the same methods, as far, as late, and with the same disposal.
/// </summary>
[Parallelizable]
public class EnumeratorTests
{
    private const string Mode = """
        sealed class Mode
        {
            public double Gain = 1;
            public IEnumerable<int> Boosted()
            {
                Gain = 3;
                try { yield return 0; yield return 1; yield return 2; }
                finally { Gain = 1; }
            }
        }
        """;

    private const string Draws = """
        static IEnumerable<double> Draws(int[] drawn)
        {
            while (drawn[0] < 20)
                yield return ++drawn[0];
        }
        """;

    private static readonly Corpus Cases = new(
    [
        new("DisposedAfterBreak", """
            var mode = new Mode();
            double sum = 0;
            foreach (int i in mode.Boosted())
            {
                sum += mode.Gain * x[i];
                if (i == 1)
                    break;
            }
            return sum + mode.Gain * x[5];
            """, Types: Mode),

        new("DisposedAfterReturn", """
            var mode = new Mode();
            return First(mode, x) + mode.Gain * x[5];
            """, Members: """
            static double First(Mode mode, double[] values)
            {
                foreach (int i in mode.Boosted())
                    return mode.Gain * values[i];
                return 0;
            }
            """, Types: Mode),

        new("DisposedAtTheEnd", """
            int[] closed = [0];
            double sum = 0;
            foreach (int i in new Countdown(closed))
                sum += x[i] * x[i];
            return sum + closed[0] * x[5];
            """, Types: """
            ref struct Countdown(int[] closed)
            {
                public int Current { get; private set; } = 3;
                public readonly Countdown GetEnumerator() => this;
                public bool MoveNext() => --Current >= 0;
                public readonly void Dispose() => closed[0]++;
            }
            """),

        // The exception from the iterator's finally replaces the body's, which shows that it ran.
        new("DisposedWhenTheBodyThrows", """
            foreach (int i in Failing())
                if (x[i] > 0)
                    throw new InvalidOperationException();
            return x[0];
            """, Members: """
            static IEnumerable<int> Failing()
            {
                try { yield return 0; }
                finally { throw new TimeoutException(); }
            }
            """, Throws: typeof(TimeoutException)),

        new("EnumeratorByPatternAlone", """
            double product = 1;
            foreach (int i in new Evens(x.Length))
                product *= x[i];
            return product;
            """, Types: """
            struct Evens(int limit)
            {
                public int Current { get; private set; } = -2;
                public readonly Evens GetEnumerator() => this;
                public bool MoveNext() => (Current += 2) < limit;
            }
            """),

        new("EnumeratorByAnExtension", """
            double product = 1;
            foreach (int i in 4)
                product *= x[i];
            return product;
            """, Types: """
            static class Counting
            {
                public static IEnumerator<int> GetEnumerator(this int count) => Enumerable.Range(0, count).GetEnumerator();
            }
            """),

        new("PublicEnumeratorWinsOverTheInterface", """
            double product = 1;
            foreach (int i in new Backwards { 0, 1, 2 })
                product = product * x[i] + 1;
            return product;
            """, Types: """
            sealed class Backwards : List<int>
            {
                public new IEnumerator<int> GetEnumerator() => new Stack<int>(ToArray()).GetEnumerator();
            }
            """),

        new("ElementsAreConverted", """
            double sum = 0;
            foreach (int i in new System.Collections.ArrayList { 1, 2 })
                foreach (int j in new List<double> { 3.9, 4.2 })
                    sum += x[i] * x[j];
            return sum;
            """),

        new("CurrentIsARef", """
            int[] counts = [1, 2, 3];
            double sum = 0;
            foreach (ref int count in new Walker(counts))
                sum += ++count * x[count];
            return sum + counts[0] * x[0];
            """, Types: """
            struct Walker(int[] items)
            {
                private int at = -1;
                public readonly ref int Current => ref items[at];
                public readonly Walker GetEnumerator() => this;
                public bool MoveNext() => ++at < items.Length;
            }
            """),

        new("IteratorGivenTheLengthOfAnActiveArray", """
            double product = 1;
            foreach (int i in Odd(x.Length))
                product *= x[i];
            return product;
            """, Members: """
            static IEnumerable<int> Odd(int limit)
            {
                for (int i = 1; i < limit; i += 2)
                    yield return i;
            }
            """),

        new("ListChangedMeanwhile", """
            List<int> indices = [0, 1];
            double sum = 0;
            foreach (int i in indices)
            {
                sum += x[i];
                indices.Remove(1);
            }
            return sum;
            """, Throws: typeof(InvalidOperationException)),

        new("QueryOverAReusedBuffer", """
            return Pairs().Sum(pair => x[pair[0]] * x[pair[1]]);
            """, Members: """
            static IEnumerable<int[]> Pairs()
            {
                var pair = new int[2];
                for (pair[0] = 0, pair[1] = 5; pair[0] < pair[1]; pair[0]++, pair[1]--)
                    yield return pair;
            }
            """),

        new("QueryReadsWhatTheIteratorSets", """
            var mode = new Mode();
            return mode.Boosted().Select(i => mode.Gain * x[i] * x[i]).Max();
            """, Types: Mode),

        new("ZipStopsWithItsFirstSide", """
            int[] drawn = [0];
            return x.Zip(Draws(drawn), (v, w) => v * w).Sum() + drawn[0] * x[0];
            """, Members: Draws),

        new("ZipDrawsOnceMoreFromItsFirstSide", """
            int[] drawn = [0];
            return Draws(drawn).Zip(x, (w, v) => v * w).Sum() + drawn[0] * x[0];
            """, Members: Draws),

        new("ZipDisposesTheLongerSide", """
            var mode = new Mode();
            return x[..2].Zip(mode.Boosted(), (v, i) => v * mode.Gain * (i + 1)).Sum() + mode.Gain * x[5];
            """, Types: Mode),
    ]);

    [TestCaseSource(nameof(Cases))]
    public void Holds(string name) => Cases.Check(name);
}
