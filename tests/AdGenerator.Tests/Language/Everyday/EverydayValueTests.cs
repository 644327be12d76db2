namespace AdGenerator.Tests.Language;

/// <summary>Control flow, plain values of all types, guards and messages. All of these must stay accepted.</summary>
[Parallelizable]
public class EverydayValueTests
{
    private static readonly Corpus Cases = new(
    [
        new("NullableSettings", """
            double? gain = Setting("gain"), bias = Setting("bias");
            int? lag = null;
            lag ??= 2;
            return (gain ?? 1) * x[lag.Value] * x[0] + bias.GetValueOrDefault(0.5) * x[1] + (gain.HasValue ? gain.Value * x[3] : 0);
            """, Members: """
            static double? Setting(string name) => name == "gain" ? 3 : null;
            """),

        new("ConditionalAccess", """
            Node? head = new(2, new Node(3, null));
            return (head?.Next?.Weight ?? 1) * x[0] * x[1] + (head?.Next?.Next?.Weight ?? 5) * x[2];
            """, Types: """
            sealed record Node(double Weight, Node? Next);
            """),

        new("EnumsAndFlags", """
            var terms = Terms.Linear | Terms.Cubic;
            terms &= ~Terms.Square;
            double sum = terms.HasFlag(Terms.Linear) ? x[0] : 0;
            foreach (Terms term in Enum.GetValues<Terms>())
                if ((terms & term) != 0)
                    sum += Math.Pow(x[1], (int)term);
            return sum;
            """, Types: """
            [Flags] enum Terms : byte { Linear = 1, Square = 2, Cubic = 4 }
            """),

        new("SwitchOnStrings", """
            double sum = 0;
            foreach (string name in "tanh, relu, other".Split(',', StringSplitOptions.TrimEntries))
            {
                switch (name)
                {
                    case "tanh":
                        sum += Math.Tanh(x[0]);
                        break;
                    case "relu" or "ramp":
                        sum += Math.Max(0, x[1]);
                        continue;
                    default:
                        sum *= x[2];
                        break;
                }
                sum += x[3];
            }
            return sum;
            """),

        new("Decimals", """
            decimal fee = 1.25m;
            fee *= 2;
            fee += decimal.Round(0.126m, 2);
            return (double)fee * x[0] * x[1];
            """),

        new("StringsAndCharacters", """
            var builder = new System.Text.StringBuilder();
            for (int i = 0; i < 3; i++)
                builder.Append(i).Append(',');
            string text = $"{builder}{4:D1}" + nameof(x);
            double product = 1;
            foreach (char c in text)
                if (char.IsDigit(c))
                    product *= x[c - '0'];
            return product * text.Length;
            """),

        new("ParsedNumbers", """
            var culture = System.Globalization.CultureInfo.InvariantCulture;
            return int.TryParse("3", out var k) && k < x.Length ? x[k] * x[0] * double.Parse("2.5", culture) : 0;
            """),

        new("DatesAndTimes", """
            var start = new DateTime(2024, 1, 1);
            double value = 0;
            for (DateTime day = start.AddMonths(6); day.Year < 2026; day = day.AddMonths(6))
                value += x[1] * Math.Exp(-x[0] * (day - start).TotalDays / 365);
            return value;
            """),

        new("NarrowAndWideNumbers", """
            byte small = 250;
            small += 10;
            long wide = 1L << 40;
            uint bits = 0xF0u >> 4;
            float single = 0.1f;
            return small * x[0] * x[1] + wide / 1e12 * x[2] + bits % 4 * x[3] + single * x[4];
            """),

        new("ConstantsAndAliases", """
            const double Half = 0.5;
            const int Last = 5;
            Pair ends = (x[0], x[Last]);
            return Half * Sqrt(ends.Low * ends.High) * PI;
            """, Header: """
            using static System.Math;
            using Pair = (double Low, double High);
            """),

        new("NamesThatGeneratedCodeMightWant", """
            double result = x[0], work = x[1], xAdjoint = x[2], @double = x[3];
            int T = 2;
            return result * work + xAdjoint * @double * T;
            """),

        new("InterpolationInATable", """
            double[] table = [0, 1, 4, 9, 16];
            int cell = (int)Math.Floor(x[2]);
            double part = x[2] - cell;
            return (table[cell] * (1 - part) + table[cell + 1] * part) * (x[5] % 1.5);
            """),

        new("NewtonIteration", """
            double root = x[5];
            int rounds = 0;
            do
                root -= (root * root - x[5]) / (2 * root);
            while (Math.Abs(root * root - x[5]) > 1e-14 && ++rounds < 50);
            return root;
            """),

        new("LoopsWithSeveralCountersAndExits", """
            double sum = 0, factor = 1;
            for (int i = 0, j = x.Length - 1; i < j; i++, j--, factor *= x[0])
                sum += factor * x[i] * x[j];
            for (int i = x.Length - 1; ; i -= 2)
            {
                if (i < 0)
                    return 0;
                if (x[i] < 0.5)
                    return sum * x[i];
            }
            """),

        new("PatternsOnActiveValues", """
            double sum = 0;
            foreach (double v in x)
                sum += v switch { < 0.5 => v * v, >= 1 and < 2 => 3 * v, var large when large > 3 => Math.Log(large), _ => -v };
            return (x[0], x[1]) is ( > 0, var second) ? sum * second : sum;
            """),

        new("PatternsOnPlainObjects", """
            object[] items = [2, "abc", 1.5, new[] { 1, 2 }];
            double sum = 0;
            foreach (object item in items)
                sum += x[0] * item switch { int => (int)item * x[1], string { Length: > 2 } => x[2], double and > 1 => 2, _ => x[3] };
            return sum;
            """),

        new("TuplesAsResults", """
            var (low, high) = Extremes(x);
            (double sine, double cosine) = Math.SinCos(low);
            var named = (Span: high - low, Count: x.Length);
            return named.Span / named.Count * sine + cosine;
            """, Members: """
            static (double Low, double High) Extremes(double[] a) => (a.Min(), a.Max());
            """),

        new("FunctionsOfMathAndDouble", """
            return Math.Clamp(x[0], 0, 1) * Math.Cbrt(x[1]) + double.Hypot(x[2], x[3]) + Math.Log(x[4], 2) * Math.Sign(x[5])
                + Math.FusedMultiplyAdd(x[0], x[1], x[2]) + (double.IsFinite(x[3]) ? Math.CopySign(x[3], -1) : 0);
            """),

        new("FunctionsOfMathNet", """
            return SpecialFunctions.Erf(x[0]) * SpecialFunctions.GammaLn(x[5]) + Normal.PDFLn(x[1], x[2], 0.3) + Normal.CDF(0, 1, x[3]);
            """, Header: """
            using MathNet.Numerics;
            using MathNet.Numerics.Distributions;
            """),

        new("PlainMathNetMatrix", """
            var design = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.Dense(2, 2, (i, j) => i + 2 * j + 1).Inverse();
            return design[0, 1] * x[0] * x[1] + design.Determinant() * x[2];
            """),

        new("GuardsThatPass", """
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(x[0]);
            ArgumentOutOfRangeException.ThrowIfLessThan(x.Length, 2);
            if (double.IsNaN(x[1]))
                throw new ArgumentException($"Expected a number, got {x[1]:F2} at {1}", nameof(x));
            return x[2] > 0 ? Math.Log(x[2]) * x[0] : throw new ArgumentOutOfRangeException(nameof(x), x[2], "Must be positive");
            """),

        new("GuardThatFails", """
            if (x[0] < 1)
                throw new InvalidOperationException("Too small: " + x[0] + string.Format(" and {0}", x[1]));
            return x[0];
            """, Throws: typeof(InvalidOperationException)),

        new("AssertionsInADebugBuild", """
            Debug.Assert(x[0] > 0, "positive");
            Debug.WriteLineIf(x[1] > 100, $"large: {x[1]}");
            #if DEBUG
            return 2 * x[0] * x[1];
            #else
            return x[0];
            #endif
            """, Project: Project.Debug),

        new("PlainTryUsingAndLock", """
            int k;
            try { k = int.Parse("none"); }
            catch (FormatException) { k = 2; }
            using (var reader = new System.IO.StringReader("1"))
                k += reader.Read() - '0';
            lock (Gate)
                k++;
            return x[k] * x[0];
            """, Members: """
            static readonly object Gate = new();
            """),

        new("OlderLanguageVersion", """
            double[] weights = [1, 2, 3];
            ReadOnlySpan<double> head = x.AsSpan(0, 3);
            double sum = 0;
            for (int i = 0; i < head.Length; i++)
                sum += weights[i] * Math.Sin(head[i]);
            return sum * x.Max();
            """, Project: Project.CSharp13),
    ]);

    [TestCaseSource(nameof(Cases))]
    public void Holds(string name) => Cases.Check(name);
}
