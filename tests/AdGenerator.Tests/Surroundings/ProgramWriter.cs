namespace AdGenerator.Tests.Surroundings;

/// <summary>Expands the grammar at random into the methods of one program.</summary>
internal sealed class ProgramWriter
{
    private const int StatementDepth = 5;
    private const int ReadingDepth = 2;

    private readonly Random random;
    private readonly Feature[] features;
    private int namesMade;
    private int statementsLeft;

    private ProgramWriter(int seed)
    {
        random = new Random(seed);

        // With few features each, programs use them often enough to make them meet. Some programs also have no
        // evident side effect, and only those are optimised in full.
        Feature[] optional =
            [.. PlainGrammar.Features, .. ActiveGrammar.Features, .. ControlGrammar.Features, .. CallGrammar.Features];
        random.Shuffle(optional);
        features = optional[..random.Next(2, 10)];
    }

    public static TestProgram Write(int seed) => new ProgramWriter(seed).WriteProgram(seed);

    private static string Indent(IEnumerable<string> lines) =>
        "    " + string.Join('\n', lines).Replace("\n", "\n    ");

    private TestProgram WriteProgram(int seed)
    {
        ILookup<string, Production> grammar = features.Append(CoreGrammar.Feature)
            .SelectMany(feature => feature.Productions)
            .ToLookup(production => production.Symbol);
        var scope = new Scope(grammar, [], nesting: 0);

        List<string> methods = [];
        int helperCount = Math.Min(
            2, features.Count(feature => feature.Productions.Any(production => production.Symbol == "Method")));
        for (int i = 0; i < helperCount; i++)
            methods.Add(WriteStatement("Method", ref scope));

        scope = scope.With([new Variable("x", "array"), new Variable("y", "active")]);
        string body = WriteBody(scope, firstRead: 0, statementCount: random.Next(8, 14));
        methods.Add($"{TestProgram.Tag}\npublic static double F(double[] x, double y, World w)\n{{{body}}}");
        return new TestProgram(seed, [.. features.Select(feature => feature.Name).Order()], Indent(methods));
    }

    /// <summary>
    /// The inside of a method, which returns its sum and the readings of its variables from one position on.
    /// </summary>
    private string WriteBody(Scope scope, int firstRead, int statementCount)
    {
        int outerStatementsLeft = statementsLeft;
        statementsLeft = statementCount;

        var sum = new Variable($"sum{namesMade++}", "sum");
        scope = scope.With([sum, new Variable("return", "return")]);
        List<string> lines = [$"double {sum.Name} = 0;"];
        for (int i = 0; i < statementCount / 3; i++)
            lines.Add(WriteStatement("Declaration", ref scope));
        while (statementsLeft > 0)
            lines.Add(WriteStatement("Statement", ref scope));

        IEnumerable<string> readings = scope.Variables.Skip(firstRead)
            .Where(variable => variable.Kind.Reading is not null)
            .Select(variable => $"\n    + ({WriteReading(variable, scope)})");
        lines.Add($"return {sum.Name}{string.Concat(readings)};");

        statementsLeft = outerStatementsLeft;
        return $"\n{Indent(lines)}\n";
    }

    private string WriteReading(Variable variable, Scope scope) => variable.Kind.Reading!.Fill(
        hole => hole.Role == HoleRole.Variable ? variable.Name : WriteExpression(hole.Name, scope, ReadingDepth));

    private string WriteBlock(Scope scope)
    {
        List<string> lines = [];
        int length = random.Next(1, 4);
        do
            lines.Add(WriteStatement("Statement", ref scope));
        while (lines.Count < length && statementsLeft > 0);
        return $"{{\n{Indent(lines)}\n}}";
    }

    private string WriteStatement(string symbol, ref Scope scope)
    {
        statementsLeft--;
        List<Variable> declared = [];
        string text = Expand(Choose(symbol, scope, StatementDepth), scope, StatementDepth, declared);
        scope = scope.With(declared);
        return text;
    }

    private string WriteExpression(string symbol, Scope scope, int depth)
    {
        while (depth < StatementDepth && !scope.CanWrite(symbol, depth))
            depth++;
        return Expand(Choose(symbol, scope, depth), scope, depth, declared: []);
    }

    private Production Choose(string symbol, Scope scope, int depth) =>
        Pick(scope.Choices(symbol, depth).SelectMany(production => Enumerable.Repeat(production, production.Weight)));

    private string Expand(Production production, Scope scope, int depth, List<Variable> declared)
    {
        Dictionary<string, string> names = [];
        List<Variable> inner = [];
        return production.Fill(hole =>
        {
            if (hole.Role is HoleRole.Symbol or HoleRole.Statements)
                return WriteCode(hole, scope.Under(hole.Restriction), hole.SeesInnerDeclarations ? inner : [], depth);
            if (!names.ContainsKey(hole.Spelling))
                names[hole.Spelling] = NameFor(hole, scope, hole.Role == HoleRole.InnerDeclaration ? inner : declared);
            return names[hole.Spelling];
        });
    }

    private string NameFor(Hole hole, Scope scope, List<Variable> declarations)
    {
        if (hole.Role == HoleRole.Variable)
            return Pick(scope.OfKind(hole.Name)).Name;
        var variable = new Variable($"{hole.Name}{namesMade++}", hole.Name);
        declarations.Add(variable);
        return variable.Name;
    }

    private string WriteCode(Hole hole, Scope outer, List<Variable> inner, int depth)
    {
        Scope scope = outer.With(inner);
        return hole.Name switch
        {
            "Block" => WriteBlock(scope.Nested()),
            "LoopBlock" =>
                WriteBlock(scope.Nested().With([new Variable("break", "jump"), new Variable("continue", "jump")])),
            "Body" => WriteBody(scope.Nested(), outer.Variables.Count, statementCount: random.Next(1, 4)),
            "LargeBody" => WriteBody(scope.Nested(), outer.Variables.Count, statementCount: random.Next(8, 24)),
            _ => WriteExpression(hole.Name, scope, depth - random.Next(1, 3)),
        };
    }

    private T Pick<T>(IEnumerable<T> choices)
    {
        T[] all = [.. choices];
        return all[random.Next(all.Length)];
    }
}
