namespace AdGenerator.Tests.Language;

/// <summary>LINQ, lambdas and collections, on plain and on active data. All of these must stay accepted.</summary>
[Parallelizable]
public class EverydayQueryTests
{
    private static readonly Corpus Cases = new(
    [
        new("ReductionsOfActiveValues", """
            return x.Max() * x.Min() + x.Average() * x.Sum(v => v * v) + x.Max(v => Math.Sin(v));
            """),

        new("SelectWithIndexAndCapture", """
            double mean = x.Average();
            double[] weighted = x.Select((v, i) => (v - mean) * (i + 1)).ToArray();
            return weighted.Select(v => v * v).Sum();
            """),

        new("ZipWithAPlainList", """
            List<double> observed = [1, 2, 3, 4];
            return x.Zip(observed, (predicted, seen) => (predicted - seen) * (predicted - seen)).Average();
            """),

        new("MethodGroupsAsSelectors", """
            return x.Select(Math.Sqrt).Sum() * x.Sum(Softplus);
            """, Members: """
            static double Softplus(double v) => Math.Log(1 + Math.Exp(v));
            """),

        new("ActiveSumOverARange", """
            return Enumerable.Range(1, 4).Sum(k => x[k] * x[k - 1] / k);
            """),

        new("NestedActiveQueries", """
            return x.Sum(a => x.Sum(b => Math.Exp(-(a - b) * (a - b))));
            """),

        new("ActiveSumOverRecords", """
            return Quotes.Where(q => q.Time > 1).Sum(q => Math.Pow(q.Price - Math.Exp(-x[0] * q.Time), 2));
            """, Members: """
            static readonly List<Quote> Quotes = [new(1, 0.9), new(2, 0.8), new(3, 0.6)];
            """, Types: """
            sealed record Quote(double Time, double Price);
            """),

        new("StatementLambda", """
            return x.Sum(v =>
            {
                if (v < 1)
                    return v * v;
                double excess = v - 1;
                return 1 + 2 * excess;
            });
            """),

        new("AnonymousTypesInAPlainQuery", """
            int best = new[] { 4.0, 9.0, 2.0 }
                .Select((score, index) => new { Score = score, Index = index })
                .OrderByDescending(item => item.Score)
                .First().Index;
            return x[best] * x[best + 1];
            """),

        new("AnonymousTypesWithInferredNames", """
            double total = new[] { "ab", "cde" }
                .Select((name, index) => new { name.Length, Rank = index + 1 })
                .Sum(item => item.Length * item.Rank);
            return total * x[0] * x[1];
            """),

        new("QuerySyntaxWithLetAndJoin", """
            int limit = 20;
            int[] picked = (from i in Enumerable.Range(0, 6)
                            let square = i * i
                            join j in new[] { 1, 2, 4, 5 } on i equals j
                            where square < limit
                            orderby square descending
                            select i).ToArray();
            return x[picked[0]] * x[picked[1]];
            """),

        new("GroupsOfPlainData", """
            double sum = 0;
            foreach (var group in new[] { 0, 1, 2, 3, 4 }.GroupBy(i => i % 2))
                foreach (int i in group)
                    sum += x[i] * x[group.Key] / group.Count();
            return sum;
            """),

        new("DictionaryLookups", """
            var weights = new Dictionary<string, double> { ["a"] = 2, ["b"] = 3 };
            double sum = weights.TryGetValue("b", out double found) ? found * x[0] : 0;
            foreach (KeyValuePair<string, double> pair in weights)
                sum += pair.Value * x[pair.Key[0] - 'a'] * x[2];
            return sum + weights.GetValueOrDefault("c", 0.5) * x[3];
            """),

        new("WorkListOfIndices", """
            var pending = new Stack<int>();
            var seen = new HashSet<int>();
            pending.Push(0);
            double product = 1;
            while (pending.TryPop(out int node))
            {
                if (!seen.Add(node))
                    continue;
                product *= x[node];
                pending.Push((node + 2) % 6);
            }
            return product;
            """),

        new("IndicesChosenByActiveTests", """
            var large = new List<int>();
            for (int i = 0; i < x.Length; i++)
                if (x[i] > 1.5)
                    large.Add(i);
            return x[large[0]] * x[large[^1]] * large.Count;
            """),

        new("PlainDelegates", """
            double shift = 0.5;
            Func<int, double> weight = k => k + shift;
            Func<double, double> root = Math.Sqrt;
            return weight(1) * x[0] * x[1] + root(weight(2)) * x[2];
            """),

        new("PlainIterator", """
            double sum = 0;
            foreach ((int left, int right) in Neighbours(6))
                sum += x[left] * x[right];
            return sum;
            """, Members: """
            static IEnumerable<(int, int)> Neighbours(int count)
            {
                for (int i = 1; i < count; i++)
                    yield return (i - 1, i);
            }
            """),

        new("SeededRandomDraws", """
            var random = new Random(7);
            double sum = 0;
            for (int path = 0; path < 5; path++)
                sum += Math.Exp(x[0] * random.NextDouble()) * x[random.Next(6)];
            return sum;
            """),
    ]);

    [TestCaseSource(nameof(Cases))]
    public void Holds(string name) => Cases.Check(name);
}
