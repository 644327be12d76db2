namespace AdGenerator.Tests;

/// <summary>Writes a method like that of <see cref="RandomProgram"/>, made of the counted loops that the optimiser rewrites.</summary>
internal sealed class RandomLoops(int seed)
{
    private readonly Random random = new(seed);
    private readonly List<string> counters = [];
    private int names;

    public string Text() => $$"""
        static NUM Norm(NUM[] a, int from, int to) { if (to - from > 2) return Norm(a, from, from + 2) * Norm(a, from + 2, to); NUM sum = 0.5; for (int i = from; i < to; i++) sum += a[i] * a[i]; return Math.Sin(sum); }
        TAG public static NUM F(NUM[] given, NUM s)
        {
            NUM[] a = {{Pick("given", "given[..]", "given[..]")}}, b = {{Pick("a", "a[..]", "[s, a[1], 0.5, a[0] * s, 2]")}}, c = new NUM[5];
            NUM[][] m = [{{Pick("a", "a[..]")}}, [s, 1, s, 2, a[0]], b[..]];
            NUM u = 0.3, v = s * 0.5; int k = 1;
            {{Many(3, () => Loop(random.Next(3)))}}
            return u + v * s + a[{{random.Next(5)}}] * b[{{random.Next(5)}}] + c[0] + c[k] * c[3] + m[1][2] * m[2][1]{{Pick("", "", " + Norm(a, 0, 5)", " + Math.Sqrt(u * 0 * u) * 0")}};
        }
        """;

    private string Pick(params string[] choices) => choices[random.Next(choices.Length)];

    private string Many(int most, Func<string> write) => string.Join("\n", Enumerable.Range(0, random.Next(1, most + 1)).Select(_ => write()));

    private string Element() => $"{Pick("a", "a", "b", "c", "m[k % 3]", "m[1]")}[{Pick(["0", "k", .. counters, .. counters, .. counters.Select(counter => counter + " + 1")])}]";

    private string Operand() => random.Next(3) == 0 ? Pick("u", "v", "s") : Element();

    private string Term() => random.Next(7) switch
    {
        0 => Operand(),
        1 => $"{Operand()} / (2 + Math.Cos({Operand()}))",
        2 => $"Math.Max({Operand()}, 0.2347) * (1.5 - s * s)",
        _ => $"{Operand()} * {Operand()}",
    };

    private string Loop(int depth)
    {
        string i = $"i{++names}";
        if (depth == 0 && random.Next(3) == 0)
        {
            string Next() => $"{Pick("a", "b", "c", "m[1]")}[{i}{Pick("", "", " + 1")}]";
            return $"for (int {i} = 0; {i} < 4; {i}++) {{ NUM t{i} = {Next()} * {Pick("s", "0.5", Next())}; u {Pick("+=", "-=")} 0.01 * t{i} * {Next()}{Pick("", " / (2 + s * s)")}; }} u = Math.Sin(u);";
        }
        string head = Pick(
            $"int {i} = 0; {i} < {Pick(["4", "k % 4", "0", .. counters])}; {i}++", $"int {i} = 3; {i} >= {Pick("0", "k")}; {i}--",
            $"int {i} = 1; {i} <= 3; {i} += 2", $"int {i} = 0; {i} < 3; {i}++, v *= 0.9");
        counters.Add(i);
        string body = depth == 0 ? Many(3, Inner) : $"{Between()} {Loop(depth - 1)} {Between()}";
        counters.Remove(i);
        return $"for ({head}) {{ {body} }}";
    }

    private string Between() => Pick(
        "", "k = (k + 2) % 5;", "(a, b) = (b, a);", "(m[0], m[2]) = (m[2], m[0]);", "u = Math.Sin(u); v = u;",
        $"{Element()} = Math.Sin(u);", $"{Element()} = Math.Sin(v * {Operand()});", $"{Element()} *= Math.Cos(u);");

    private string Inner() => random.Next(10) switch
    {
        0 or 1 or 2 or 3 => $"{Pick("u", "v")} {Pick("+=", "-=")} 0.1 * Math.Sin({Term()});",
        4 => $"{Element()} {Pick("=", "+=", "-=")} 0.2 * Math.Sin({Term()});",
        5 => $"{{ NUM t{++names} = {Term()}; if ((bool)(t{names} > 0.4173)) continue; u += Math.Sin(t{names} * t{names}); }}",
        6 => $"if ((bool)({Operand()} > 0.1379)) v = Math.Sin({Term()}); else u -= 0.1 * Math.Sin({Term()});",
        7 => $"{{ NUM t{++names} = {Element()}, w{names} = {Element()}; {Element()} = w{names}; {Element()} = t{names}; }}",
        8 => $"{Element()} /= 2 + Math.Cos(s);",
        _ => "(u, v) = (Math.Sin(v * s), u);",
    };
}
