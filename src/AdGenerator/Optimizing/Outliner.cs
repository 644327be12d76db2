using AdGenerator.Ir;
using AdGenerator.Transforming;

namespace AdGenerator.Optimizing;

/// <summary>An inner loop as a function of its own.</summary>
internal sealed record Kernel(string Name, string ReturnType, List<string> Parameters, List<Statement> Body)
{
    public required For Loop { get; init; }

    /// <summary>Null if its rounds must run one by one.</summary>
    public required LaneLoop? InLanes { get; init; }

    public required Statement Exit { get; init; }
}

/// <summary>Moves each inner loop to a function that calls nothing. In one long method, the JIT keeps too few of a loop's values in registers.</summary>
/// <param name="words">The vocabulary.</param>
/// <param name="lanes">What a loop in lanes may do, or null for none.</param>
internal sealed class Outliner(Vocabulary words, Tuning? lanes)
{
    private readonly string stack = words.Local("stack"), first = words.Local("first"), end = words.Local("end");

    private readonly List<Kernel> kernels = [];

    /// <summary>A sweep with calls in place of its inner loops, and the functions that it calls.</summary>
    public (List<Statement> Body, List<Kernel> Kernels) Run(List<Statement> body)
    {
        (var scopes, int earlier) = (new Scopes(body), kernels.Count);
        return (InnerLoops.Rewrite(body, words, loop => Outline(loop, scopes)), [.. kernels.Skip(earlier)]);
    }

    /// <summary>A kernel's statements, once both sweeps have been outlined. A loop that pushes can use lanes only if its reverse can.</summary>
    public List<Statement> BodyOf(Kernel kernel)
    {
        if (kernel.InLanes is not { } own)
            return kernel.Body;
        LaneLoop? partner = kernels.Find(other => other.Loop.Counter == kernel.Loop.Counter && other.Loop.IsReverse != kernel.Loop.IsReverse)?.InLanes;
        return own.UsesStack && partner is null ? kernel.Body : [own.Prologue(own.UsesStack && kernel.Loop.IsReverse ? partner : null, stack, kernel.Exit), .. kernel.Body];
    }

    private static string Tuple(IEnumerable<string> parts) => parts.ToArray() is var all && all.Length == 1 ? all[0] : $"({string.Join(", ", all)})";

    /// <summary>Whether it is known to have too few rounds for lanes, as over the three axes of space.</summary>
    private bool IsShort(For loop) => loop.IsReverse
        ? kernels.Exists(kernel => kernel.Loop.Counter == loop.Counter && !kernel.Loop.IsReverse && IsShort(kernel.Loop))
        : int.TryParse((loop.First as Code)?.Text, out int from) && int.TryParse((loop.End as Code)?.Text, out int to) && Math.Abs((long)to - from) < LaneLoop.FewestRoundsWithFunctions + 1;

    private List<Statement> Outline(For loop, Scopes scopes)
    {
        HashSet<Variable> own = [loop.Counter, .. loop.All.SelectMany(statement => statement.Blocks).SelectMany(scopes.LocalsOf)], written = [.. loop.AllWrites];
        List<(Variable Parameter, Expr Argument)> inputs = [];
        Dictionary<(Variable, bool), Variable> views = [];
        Dictionary<Variable, Variable> parameters = [];
        var inside = (For)Map(loop with { First = loop.IsReverse ? Input(first, Kind.Plain, "int", loop.First) : Bound(loop.First, first), End = Bound(loop.End, end) });

        List<Variable> outputs = [.. parameters.Keys.Where(written.Contains)];
        List<Code> stackOperations = [.. loop.Body.All().SelectMany(statement => statement.Expressions).OfType<Code>().Where(code => code.StackSuffix is not null)];
        List<Statement> body = stackOperations.Count == 0 ? [inside]
            : [new Do(Code.Void($"{words.Support("SavedRun")} {words.Saved} = {stack}.Top")), inside, new Do(Code.Void($"{stack}.{(stackOperations.TrueForAll(operation => operation.StackSuffix == "") ? "MoveNumbersTo" : "MoveTo")}({words.Saved})"))];
        string holes = Tuple(outputs.Select(_ => "$"));
        var exit = new Do(Code.Void(outputs.Count == 0 ? "return" : $"return {holes}", [.. outputs.Select(output => (Expr)parameters[output])]));
        if (outputs.Count > 0)
            body.Add(exit);
        LaneLoop? inLanes = lanes is null || IsShort(loop) ? null : Vectorizer.Run(inside, words, views.ToDictionary(pair => pair.Value, pair => pair.Key.Item1));
        var kernel = new Kernel(
            words.Names.New("LoopOver_" + loop.Counter.Name.TrimStart('@') + (loop.IsReverse ? "_Reversed" : "")), outputs.Count == 0 ? "void" : Tuple(outputs.Select(output => output.Type)),
            [.. inputs.Select(input => $"{input.Parameter.Type} {input.Parameter.Name}"), .. stackOperations.Count == 0 ? [] : (string[])[$"ref {words.Support("SavedValues")} {stack}"]], body)
        {
            Loop = loop,
            InLanes = lanes?.MayReorder == true || inLanes?.ChangesRounding == false ? inLanes : null,
            Exit = exit,
        };
        kernels.Add(kernel);

        IEnumerable<string> arguments = [.. inputs.Select(_ => "$"), .. stackOperations.Count == 0 ? [] : (string[])["ref " + words.Saved]];
        Code call = Code.Void($"{(outputs.Count == 0 ? "" : holes + " = ")}{kernel.Name}({string.Join(", ", arguments)})", [.. outputs.Select(output => (Expr)output), .. inputs.Select(input => input.Argument)]);
        return [.. Reserve(loop, stackOperations), new Do(call with { Writes = outputs })];

        Expr Bound(Expr value, string name) => value is Code { Parts: [], Purity: Purity.Pure } ? value : Input(name, Kind.Plain, "int", value);

        Variable Input(string name, Kind kind, string type, Expr argument)
        {
            var parameter = new Variable(name, kind, type) { IsParameter = true };
            inputs.Add((parameter, argument));
            own.Add(parameter);
            return parameter;
        }

        Statement Map(Statement statement) => statement.MapExpressions(Inside).MapBlocks(block => block.ConvertAll(Map));

        Expr Inside(Expr expression) => expression switch
        {
            Element { Cells: Read { Variable: var cells } } element when !written.Contains(cells) => words.At(View(cells, element.IsAdjoint), Inside(element.Index)),
            Read { Variable: var outer } when !own.Contains(outer) => parameters.TryGetValue(outer, out Variable? known) ? known : parameters[outer] = Input(outer.Name, outer.Kind, outer.Type, outer),
            _ => expression.MapChildren(Inside),
        };

        Variable View(Variable cells, bool isAdjoint) => views.TryGetValue((cells, isAdjoint), out Variable? view) ? view : views[(cells, isAdjoint)] = isAdjoint
            ? Input(words.NameFor(cells, "Bar"), Kind.Plain, words.Support("AdjointView"), Code.Int("#.AdjointView", cells))
            : Input(words.NameFor(cells, "Span"), Kind.Plain, words.SpanType, Code.Int("#.Span", cells));
    }

    /// <summary>Room for all that the loop could push, so that it need not check.</summary>
    private IEnumerable<Statement> Reserve(For loop, List<Code> stackOperations)
    {
        List<Code> pushes = stackOperations.FindAll(operation => operation.Type == "void");
        int numbers = pushes.Count(push => push.StackSuffix == "");
        return pushes.Count == 0 ? []
            : [new Do(Code.Void($"{words.Saved}.Reserve({words.Op}.Rounds($, $, ${(loop.IncludesEnd ? ", includesEnd: true" : "")}), numbers: $, words: $)", loop.First, loop.End, Code.Int(loop.Step), Code.Int(numbers), Code.Int(pushes.Count - numbers)))];
    }
}
