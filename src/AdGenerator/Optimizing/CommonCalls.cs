using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>
/// Calls an elementary function once where a block would call it twice: for a second mention, or for a sine's slope
/// beside a cosine.
/// </summary>
internal sealed class CommonCalls
{
    private readonly Scopes scopes;
    private readonly HashSet<Expr> called;
    private readonly Dictionary<Expr, Expr> results = [];
    private readonly Dictionary<Expr, Variable> waves = [];
    private readonly List<Statement> rewritten = [];

    private CommonCalls(List<Statement> block, Scopes scopes)
    {
        this.scopes = scopes;
        called = [.. block.Select(SettledCall).OfType<Call>().Select(call => call.Value)];
        foreach (Statement statement in block)
        {
            rewritten.Add(SettledCall(statement) is { } call
                ? (Assign)statement with { Value = Shared(call, ((Assign)statement).Target) }
                : statement.MapBlocks(inner => new CommonCalls(inner, scopes).rewritten));
        }
    }

    public static List<Statement> Run(List<Statement> body) => new CommonCalls(body, new Scopes(body)).rewritten;

    /// <summary>The call that a statement makes, if its operands and its result never change.</summary>
    private Call? SettledCall(Statement statement)
    {
        if (statement is not Assign { Variable: { } result, Value: Call { Value: Intrinsic function } call })
            return null;
        bool isOfVariables =
            function.Arguments.All(operand => operand.Impurity == Purity.Pure && !operand.ReadsElements);
        return isOfVariables && scopes.IsFixed(result) && call.Variables.All(scopes.IsFixed) ? call : null;
    }

    private Expr Shared(Call call, Expr target)
    {
        if (results.Find(call.Value) is { } earlier)
            return earlier;
        results[call.Value] = target;
        if (call is not { Value.Children: [var angle], Partials: [_] })
            return call;
        Expr sin = Functions.Sin.Value.Of(angle), cos = Functions.Cos.Value.Of(angle);
        if (!called.Contains(sin) || !called.Contains(cos) || (call.Value != sin && call.Value != cos))
            return call;
        Variable sine = Computed(sin, "sine"), cosine = Computed(cos, "cosine");
        return call.Value == sin
            ? new Call(sine, [new Partial(angle, cosine)], CanBeSingular: false)
            : new Call(cosine, [new Partial(angle, new Negate(sine))], CanBeSingular: false);
    }

    private Variable Computed(Expr value, string name) => waves.GetOrAdd(value, () =>
    {
        var variable = Variable.For(name, value);
        rewritten.Add(new Assign(variable, value));
        return variable;
    });
}
