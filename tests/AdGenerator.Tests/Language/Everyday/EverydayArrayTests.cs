namespace AdGenerator.Tests.Language;

/// <summary>Arrays and spans as applications use them. All of these must stay accepted.</summary>
[Parallelizable]
public class EverydayArrayTests
{
    private static readonly Corpus Cases = new(
    [
        new("ParamsOfActiveAndPlainValues", """
            return Product(x[0], 2, x[1]) + Product() + Total(x[2], x[3]) * Count("a", "b");
            """, Members: """
            static double Product(params double[] factors)
            {
                double product = 1;
                foreach (double factor in factors)
                    product *= factor;
                return product;
            }
            static double Total(params ReadOnlySpan<double> terms) => terms[0] + terms[^1] * terms.Length;
            static int Count(params string[] names) => names.Length;
            """),

        new("StackallocScratch", """
            Span<double> powers = stackalloc double[4];
            Span<int> order = stackalloc[] { 3, 1, 2 };
            powers[0] = 1;
            for (int i = 1; i < powers.Length; i++)
                powers[i] = powers[i - 1] * x[order[i - 1]];
            return powers[3] + powers[2];
            """),

        new("StackallocOrHeap", """
            Span<double> buffer = x.Length <= 16 ? stackalloc double[x.Length] : new double[x.Length];
            x.CopyTo(buffer);
            buffer[1] *= buffer[2];
            return buffer[1] * buffer[0];
            """),

        new("SlidingWindow", """
            ReadOnlySpan<double> rest = x;
            double sum = 0;
            while (!rest.IsEmpty)
            {
                sum += rest[0] * rest[1];
                rest = rest[2..];
            }
            return sum;
            """),

        new("RangesCopyAndSlicesShare", """
            double[] copy = x[1..^1];
            Span<double> view = x.AsSpan(2, 3);
            copy[1] *= copy[0];
            view.Slice(1)[0] *= view[^1];
            return copy[1] * x[2] + x[3];
            """),

        new("IndexInAVariable", """
            Index last = ^1;
            int back = 2;
            return x[last] * x[^back];
            """),

        new("SpanConstructors", """
            var middle = new Span<double>(x, 1, 3);
            middle[0] *= middle[2];
            return new ReadOnlySpan<double>(x)[1] * x[5];
            """),

        new("JaggedTriangle", """
            var rows = new double[3][];
            for (int i = 0; i < rows.Length; i++)
            {
                rows[i] = new double[i + 1];
                for (int j = 0; j <= i; j++)
                    rows[i][j] = x[i] * x[j + 3] + (j > 0 ? rows[i - 1][j - 1] : 0);
            }
            return rows[2][2] * rows[1][0];
            """),

        new("PlainJaggedData", """
            double loss = 0;
            foreach (double[] row in Samples)
                loss += Math.Pow(x[0] * row[0] + x[1] - row[1], 2);
            return loss;
            """, Members: """
            static readonly double[][] Samples = [[1, 2], [2, 3.5], [3, 7]];
            """),

        new("RectangularMatrix", """
            var m = new double[2, 3];
            for (int i = 0; i < m.GetLength(0); i++)
                for (int j = 0; j < m.GetLength(1); j++)
                    m[i, j] = x[3 * i + j] * x[j];
            double sum = 0;
            foreach (double v in m)
                sum += v * v;
            return sum / m.Length;
            """),

        new("RectangularInitializers", """
            double[,] active = { { x[0], x[1] }, { 1, x[2] } };
            var plain = new[,] { { 2.0, 1 }, { 0.5, 3 } };
            return (active[0, 0] * active[1, 1] - active[0, 1] * active[1, 0]) * plain[1, 0];
            """),

        new("PlainCubeOfIntegers", """
            var counts = new int[2, 2, 2];
            counts[1, 0, 1] = 3;
            double sum = 0;
            foreach (int n in counts)
                sum = sum * x[0] + n * x[1];
            return sum;
            """),

        new("SwappedBuffers", """
            double[] now = (double[])x.Clone(), next = new double[x.Length];
            for (int step = 0; step < 3; step++)
            {
                for (int i = 1; i < now.Length - 1; i++)
                    next[i] = now[i] + 0.1 * now[i] * (now[i - 1] - now[i + 1]);
                (now, next) = (next, now);
            }
            return now[2] * now[3];
            """),

        new("CopyFillAndClear", """
            var work = new double[8];
            Array.Fill(work, x[0]);
            Array.Copy(x, 2, work, 1, 3);
            Array.Clear(work, 2, 1);
            work.AsSpan(6).Fill(x[1] * x[5]);
            x.AsSpan(0, 1).CopyTo(work.AsSpan(5));
            return work.Sum(v => v * v);
            """),

        new("CollectionExpressionsWithSpreads", """
            double[] fixedPart = [2, 3];
            double[] all = [x[0], .. fixedPart, .. x[3..], 1];
            double sum = 0;
            for (int i = 1; i < all.Length; i++)
                sum += all[i] * all[i - 1];
            return sum;
            """),

        new("NormalisedInPlace", """
            double total = x.Sum();
            foreach (ref double v in x.AsSpan())
                v /= total;
            return x[0] * x[1];
            """),

        new("InsertionSort", """
            for (int i = 1; i < x.Length; i++)
                for (int j = i; j > 0 && x[j] < x[j - 1]; j--)
                    (x[j], x[j - 1]) = (x[j - 1], x[j]);
            return x[2] * x[3] + x[0];
            """),

        new("ArrayOfStructs", """
            var particles = new Particle[3];
            for (int i = 0; i < particles.Length; i++)
                particles[i] = new Particle { Position = x[i], Speed = x[i + 3] };
            ref Particle first = ref particles[0];
            first.Speed *= particles[1].Position;
            particles[2].Move(x[0]);
            return particles.Sum(p => p.Position * p.Speed);
            """, Types: """
            struct Particle
            {
                public double Position, Speed;
                public void Move(double time) => Position += time * Speed;
            }
            """),

        new("ArrayMadeOnDemand", """
            double[]? cache = null;
            double sum = 0;
            for (int i = 0; i < 2; i++)
            {
                cache ??= Squares(x);
                sum += cache[i] * (cache is null ? 0 : x[i]);
            }
            return sum;
            """, Members: """
            static double[] Squares(double[] a) => Array.ConvertAll(a, v => v * v);
            """),

        new("LongLoopsInLanes", """
            double sum = 0, largest = double.NegativeInfinity;
            for (int i = 0; i < x.Length; i++)
                if (x[i] > largest)
                    largest = x[i];
            for (int i = 0; i + 1 < x.Length; i++)
                sum += Math.Exp(x[i] - largest) * x[i + 1];
            return Math.Log(sum) + largest;
            """, Length: 30),
    ]);

    [TestCaseSource(nameof(Cases))]
    public void Holds(string name) => Cases.Check(name);
}
