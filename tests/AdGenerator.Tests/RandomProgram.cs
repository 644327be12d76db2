namespace AdGenerator.Tests;

/// <summary>Writes a seeded method F of a five-element array and a scalar, with its helpers. NUM stands for the number type.</summary>
internal sealed class RandomProgram(int seed)
{
    public const string Pair = """
        public struct Pair(NUM first, NUM second)
        {
            public NUM A = first, B = second;
            public readonly NUM Product => A * B;
            public static Pair operator +(Pair p, Pair q) => new(Math.Sin(p.A + q.B), p.B * 0.5 - q.A);
            public void Turn(NUM by) { (A, B) = (B, Math.Sin(A * by)); }
        }
        """;

    private readonly Random random = new(seed);
    private readonly List<string> counters = [];
    private int names;
    private bool isHelper, isInSwitch;

    public string Text()
    {
        const string Locals = "NUM u = 0.3, v = s * 0.5; int k = 1; NUM[] c = new NUM[5]; var p = new Pair(s, 0.7);";
        isHelper = true;
        string helper = Statements(2, 3), value = Expression(2);
        isHelper = false;
        return $$"""
            static NUM Helper(NUM[] a, NUM[] b, NUM s, ref NUM r) { {{Locals}} {{helper}} r = Math.Sin(r + u); return {{value}}; }
            static NUM Recurse(NUM[] a, NUM s, int depth) { if (depth == 0) return s; {{Pick("", "a[depth] = Math.Sin(a[depth] * s);")}} return Math.Sin(Recurse(a, s * a[depth], depth - 1) * a[0]); }
            TAG public static NUM F(NUM[] a, NUM s)
            {
                NUM[] b = {{Pick("a", "a[..]", "[s, a[1], 0.5, a[0] * s, 2]")}};
                {{Locals}}
                {{Statements(3, 6)}}
                return u + v * s + p.Product + a[{{random.Next(5)}}] * b[{{random.Next(5)}}] + c[0] + c[k] * c[3];
            }
            """;
    }

    private string Pick(params string[] choices) => choices[random.Next(choices.Length)];

    private string Array() => Pick("a", "b", "c");

    private string Index() => Pick(["0", "2", "^1", "k", "(k + 3) % 5", .. counters, .. counters, .. counters.Select(counter => counter + " + 1")]);

    private string Place() => random.Next(2) == 0 ? Pick("u", "v", "s", "u", "v", "p.A", "p.B") : $"{Array()}[{Index()}]";

    // The thresholds are numbers that no program computes, so that rounding does not pick the branch.
    private string Condition() => random.Next(5) switch
    {
        0 => $"{Pick(["k", .. counters])} % 2 == 0",
        1 => $"((bool)({Place()} > 0.4173) {Pick("&&", "||")} (bool)({Expression(1)} < 0.6291))",
        _ => $"(bool)({Expression(1)} > {Pick("0.1379", "0.5821")})",
    };

    private string Expression(int depth) => depth == 0 ? Place() : random.Next(16) switch
    {
        0 or 1 => $"({Expression(depth - 1)} {Pick("+", "-")} {Expression(depth - 1)})",
        2 or 3 or 4 => $"({Expression(depth - 1)} * {Expression(depth - 1)})",
        5 => $"({Expression(depth - 1)} / (2 + Math.Cos({Expression(depth - 1)})))",
        6 => $"Math.{Pick("Sin", "Tanh", "Atan")}({Expression(depth - 1)})",
        7 => $"Math.{Pick("Sqrt", "Log", "Exp")}(1.5 + Math.Sin({Expression(depth - 1)}))",
        8 => $"({Condition()} ? {Expression(depth - 1)} : {Expression(depth - 1)})",
        9 => $"(-{Expression(depth - 1)} * {Pick(["0.5", "k", .. counters])})",
        10 => $"({Place()} = Math.Sin({Expression(depth - 1)}))",
        11 => isHelper ? "p.Product" : $"Math.Sin(Helper({Array()}, {Array()}, {Expression(depth - 1)}, ref {Place()}))",
        12 => isHelper ? $"{Array()}[k = (k + 1) % 5]" : $"Recurse({Array()}, {Expression(depth - 1)}, 2)",
        13 => $"Math.Max({Expression(depth - 1)}, 0.2347)",
        _ => Place(),
    };

    private string Statements(int depth, int most) => string.Join("\n", Enumerable.Range(0, random.Next(1, most + 1)).Select(_ => Statement(depth)));

    private string Statement(int depth) => random.Next(depth == 0 ? 13 : 20) switch
    {
        0 or 1 or 2 => $"{Place()} {Pick("=", "+=", "-=", "*=")} Math.Sin({Expression(2)});",
        3 => $"{Place()} {Pick("=", "+=")} 0.3 * Math.Sin({Place()}) * {Place()};",
        4 => $"({Place()}, {Place()}) = ({Place()}, Math.Sin({Expression(1)}));",
        5 => Pick("(a, b) = (b, a);", "(b, c) = (c, b);", "b = c;", "c = a[..];", "c = new NUM[5];"),
        6 => $"System.Array.Copy({Array()}, {random.Next(3)}, {Array()}, {random.Next(3)}, 3);",
        7 => $"{Array()}.AsSpan({random.Next(3)}, 2).{Pick("Clear()", $"Fill({Place()})", $"CopyTo({Array()}.AsSpan(1))")};",
        8 => "k = (k + 2) % 5;",
        9 => Pick($"p += new Pair({Place()}, {Place()});", $"p.Turn({Place()});", $"p = p with {{ A = {Place()} }};"),
        10 => $"if ({Condition()}) {(counters.Count == 0 || random.Next(4) == 0 ? $"return {Expression(1)}" : isInSwitch ? "continue" : Pick("break", "continue"))};",
        11 => $"{{ NUM t{++names} = {Expression(1)}; {Place()} = Math.Sin(t{names} * {Place()}); }}",
        12 => $"{Place()}{Pick("++", "--")};",
        13 or 14 => $"if ({Condition()}) {{ {Statements(depth - 1, 3)} }} else {{ {Statements(depth - 1, 2)} }}",
        15 => Switch(depth),
        _ => Loop(depth),
    };

    private string Switch(int depth)
    {
        (bool outer, isInSwitch) = (isInSwitch, true);
        string text = $"switch (k) {{ case 1: {Statements(depth - 1, 2)} break; case > 2 when {Condition()}: {Statements(depth - 1, 2)} break; default: u = Math.Sin(u * v); break; }}";
        isInSwitch = outer;
        return text;
    }

    private string Loop(int depth)
    {
        (string i, string limit, string condition, string items) = ($"i{++names}", Pick("2", "3", "k % 4"), Condition(), Array());
        counters.Add(i);
        string body = Statements(depth - 1, 3);
        counters.Remove(i);
        return Pick(
            $"for (int {i} = 0; {i} < {limit}; {i}++) {{ {body} }}",
            $"for (int {i} = 3; {i} >= 0; {i} -= {Pick("1", "2")}) {{ {body} }}",
            $"{{ int {i} = 0; while ({i} < 3 && {condition}) {{ {i}++; {body} }} }}",
            $"{{ int {i} = 0; do {{ {i}++; {body} }} while ({i} < {limit}); }}",
            $"{{ int {i} = 0; foreach (NUM e{i} in {items}) {{ {i} = ({i} + 1) % 4; v = Math.Sin(v + e{i}); {body} }} }}");
    }
}
