namespace AdGenerator.Tests;

/// <summary>
/// Writes a method like that of <see cref="RandomProgram"/>, with loops long enough for vector lanes: elementwise ones, stencils, sums,
/// searches and summing nests. Many look independent and are not, through overlapping slices, swapped buffers or scratch that carries over.
/// </summary>
internal sealed class RandomLanes(int seed)
{
    private readonly Random random = new(seed);
    private int names;

    private bool HasEffects => seed % 5 == 0;

    public string Text() => $$"""
        static readonly double[][] Data = [.. Enumerable.Range(0, 50).Select(i => Enumerable.Range(0, {{Pick("40", "40", "40 + i / 30", "40 + i % 2")}}).Select(j => Math.Sin(i * 1.3 + j * j)).ToArray())];
        static readonly double[] Line = [.. Data.SelectMany(row => row)];
        {{Pick("TAG", "TAG", "TAG", "THREADED", "ORDERED")}} public static NUM F(NUM[] given, NUM s)
        {
            int n = {{Pick("7", "12", "13", "15", "16", "17", "24", "27")}}, k = {{random.Next(3)}};
            NUM[] a = new NUM[n + 2], b = new NUM[n + 2], big = new NUM[3 * n + 6];
            NUM[,] grid = new NUM[2, n + 2];
            for (int i = 0; i < n + 2; i++) { a[i] = Math.Sin(given[i % 5] * (1 + 0.37 * i)); b[i] = Math.Cos(s * i + given[(i + 2) % 5]); grid[1, i] = a[i] * s; }
            for (int i = 0; i < big.Length; i++) big[i] = Math.Sin(i + given[i * 3 % 5]);
            Span<NUM> p = big.AsSpan({{random.Next(3)}}, n + 2), q = big.AsSpan({{Pick("0", "1", "2", "8", "n", "n + 1", "n + 4", "2 * n")}}, n + 2);
            NUM[][] m = [{{Pick("a", "a[..]")}}, b[..], a[..]];
            NUM u = 0.3, v = s * 0.5;
            {{(HasEffects ? "var draws = new Random(5); double[] noise = new double[5];" : "")}}
            {{Many(3, Statement)}}
            NUM total = u + v * s;
            for (int i = 0; i < n + 2; i++) total += (a[i] * Line[i] + b[i] * Line[i + 50] + p[i] * q[i] + grid[0, i] * grid[1, i] + m[2][i]) / n;
            return total;
        }
        """;

    private string Pick(params string[] choices) => choices[random.Next(choices.Length)];

    private string Many(int most, Func<string> write) => string.Join("\n", Enumerable.Range(0, random.Next(1, most + 1)).Select(_ => write()));

    private string Statement() => random.Next(10) switch
    {
        < 4 => Inner(),
        4 => $"for (int t{++names} = 0; t{names} < 3; t{names}++) {{ {Inner()} {Pick("", "(a, b) = (b, a);", "k = (k + 1) % 3;", "v = Math.Sin(u);")} {Pick("", Inner())} }}",
        5 => Search(),
        _ => Nest(),
    } + " u = Math.Sin(u); v = Math.Sin(v);";

    private string Function(string x) => string.Format(null, Pick(
        "{0}", "{0}", "{0}", "Math.Sin({0})", "Math.Tanh({0})", "Math.Exp(-Math.Abs({0}))", "Math.Log(2 + Math.Cos({0}))", "Math.Sqrt(1 + Math.Pow({0}, 2))", "Math.Max({0}, 0.2347)", "Math.Atan({0})", "Math.Sin({0}) * Math.Cos({0})"), x);

    private string Inner()
    {
        string i = $"i{++names}", next = $"next{names}";
        bool counts = random.Next(6) == 0;
        string Index() => Pick(i, i, i, i, $"{i} - 1", $"{i} + 1", "k", counts ? next : i);
        string Element() => random.Next(8) == 0 ? $"grid[{Pick("0", "1", "k % 2")}, {Index()}]" : $"{Pick("a", "a", "b", "b", "p", "q", "m[k]")}[{Index()}]";
        string Operand() => random.Next(4) > 0 ? Element() : Pick("s", "v", $"Line[{i} + 3 * k]", $"Data[k][{i}]", $"({i} * 0.03 - Line[{i}] / 2)", $"(0.1 * ({i} + 1) / n)");
        string Term() => $"0.3 * {Function(random.Next(5) == 0 ? $"({Operand()} / (9 + {Operand()}))" : $"({Operand()} {Pick("*", "*", "+", "-")} {Operand()})")}";
        string Line() => random.Next(7) switch
        {
            < 2 => $"u {Pick("+=", "-=")} {Term()};",
            2 => $"{{ NUM t{++names} = {Element()}; {Element()} = Math.Sin(t{names} * {Operand()}); u += t{names} * 0.1; }}",
            3 => $"b[{i}] = 0.3 * (a[{i} - 1] - 2 * a[{i}] + a[{i} + 1]){Pick("", " * s")};",
            _ => $"{Element()} {Pick("=", "=", "+=", "-=")} {Term()};",
        };
        string head = counts ? $"int {i} = 1; {i} < n; {i}++" : Pick($"int {i} = 1; {i} < n; {i}++", $"int {i} = 1; {i} <= n; {i}++", $"int {i} = n; {i} > 0; {i}--", $"int {i} = n; {i} >= k + 1; {i}--");
        return $"int {next} = k; for ({head}) {{ {Many(2, Line)} {(counts ? $"u += 0.1 * a[{next}++];" : "")} }} u += b[{next}];";
    }

    private string Search()
    {
        (string i, string best, string array) = ($"i{++names}", $"best{names}", Pick("a", "big", "q"));
        return $"NUM {best} = {Pick("v", $"{array}[0]")}; int at{names} = 0; for (int {i} = {Pick("0", "1")}; {i} < {array}.Length; {i}++) " + Pick(
            $"{best} = Math.{Pick("Max", "Min")}({best}, {array}[{i}]);",
            $"if (CAST({array}[{i}] {Pick("<", ">")} {best})) {{ {best} = {array}[{i}]; at{names} = {i}; }}",
            $"if (CAST({best} {Pick("<", ">")} {array}[{i}])) {best} = {array}[{i}];") + $" u += {best} * big[at{names}];";
    }

    private string Nest()
    {
        (string i, string j, string c, string w, string r) = ($"i{++names}", $"j{names}", $"c{names}", $"w{names}", $"r{names}");
        (string x, string row, string part) = ($"x{names}", $"row{names}", $"part{names}");
        bool isScratchOutside = random.Next(2) == 0;
        string sum = HasEffects || random.Next(4) == 0 ? $"sum{names}" : "u";
        string Datum() => HasEffects && random.Next(2) == 0 ? Pick("draws.NextDouble()", $"noise[{j} % 5]", $"(noise[{c}] = draws.NextDouble())") : Pick($"{row}[{j}]", $"Data[{i}][{j}]", $"Line[{i} * 5 + {j}]", x, x, $"Line[{j}]");
        string Shared() => Pick($"a[{j} + {c}]", $"a[{j} + {c}]", $"p[{j}]", $"m[{c}][{j}]", "v", "s", random.Next(4) == 0 ? $"b[{i} % 7]" : $"b[{j}]");
        string Choice() => Pick(
            $"{r} += {part};", $"{r} = Math.Max({r}, {part});", $"if (CAST({part} < {r})) {r} = {part};", $"{r} = CAST({part} >= {w}[1]) ? {w}[1] : {r};", $"u += 0.01 * {part};",
            $"if (CAST({part} > {Pick("0.1379", "-50", x)})) {r} += Math.Sin({part} * s);", $"if ({Pick($"{x} > 0.4", $"{i} > 20", $"{c} == 1")}) {r} -= {part} * {row}[3];", $"{r} += {part} * {x}; {x} *= 0.9;");
        return $$"""
            {{(isScratchOutside ? $"NUM[] {w} = new NUM[5];" : "")}}
            {{(sum == "u" ? "" : $"NUM {sum} = 0;")}}
            for ({{(random.Next(6) == 0 ? $"int {i} = 44; {i} >= k; {i} -= 2" : $"int {i} = {Pick("0", "0", "3")}; {i} {Pick("<", "<", "<=")} {Pick("5", "19", "24", "37", "n + 14")}; {Pick($"{i}++", $"{i}++", $"{i}++", $"{i} += 2")}")}})
            {
                {{(isScratchOutside ? "" : $"NUM[] {w} = new NUM[5];")}}
                double[] {{row}} = Data[{{i}}];
                double {{x}} = {{Pick($"-1 + 2.0 * {i} / 41", $"Math.Sign({i} - 9) * 0.3", $"{row}[0] / 2", $"{i} / 3 * 0.1")}};
                NUM {{r}} = {{Pick("0.7", x, "v")}};
                {{Pick("", "", $"if ({row}.Length < 5) throw new ArgumentException(\"short\");")}}
                for (int {{c}} = 0; {{c}} < 3; {{c}}++)
                {
                    for (int {{j}} = 0; {{j}} < {{Pick("5", "5", "5", $"{w}.Length", $"{row}.Length - 36", $"{i} % 5")}}; {{j}}++) {{w}}[{{j}}] {{Pick("=", "=", "=", "=", "+=")}} 0.3 * {{Function($"({Datum()} {Pick("-", "*")} {Shared()})")}};
                    NUM {{part}} = 0.1 * {{c}};
                    for (int {{j}} = 0; {{j}} < 5; {{j}}++) {{part}} += {{Function($"{w}[{j}]")}} * {{Pick($"{w}[{j}]", Shared(), Datum())}};
                    {{Choice()}}
                }
                {{sum}} {{Pick("+=", "+=", "+=", "-=", $"= 0.9 * {sum} +")}} 0.05 * {{Function(r)}};
            }
            {{(sum == "u" ? "" : $"u += {sum}{(HasEffects ? " * noise[1]" : "")};")}}
            {{(isScratchOutside ? Pick("", "", "", $"v += {w}[2];") : "")}}
            """;
    }
}
