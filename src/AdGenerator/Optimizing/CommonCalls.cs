using AdGenerator.Ir;
using AdGenerator.Transforming;

namespace AdGenerator.Optimizing;

/// <summary>Calls a function once where a block would call it twice: for a second mention, or for the slope of a sine beside a cosine.</summary>
internal static class CommonCalls
{
    public static List<Statement> Run(List<Statement> body, Vocabulary words)
    {
        var scopes = new Scopes(body);
        return Visit(body);

        bool IsSettled(Statement statement) => statement is Assign { Target: Read, Value: Call call } && call.Variables.Concat(statement.Writes).All(scopes.IsFixed) && call.Value.Children.All(part => part.Impurity == Purity.Pure);

        List<Statement> Visit(List<Statement> block)
        {
            HashSet<string> called = [.. block.Where(IsSettled).Select(statement => ((Call)((Assign)statement).Value).Value.Key)];
            Dictionary<string, Expr> results = [];
            Dictionary<string, Variable> waves = [];
            List<Statement> rewritten = [];
            foreach (Statement statement in block)
                rewritten.Add(IsSettled(statement) ? Shared((Assign)statement) : statement.MapBlocks(Visit));
            return rewritten;

            Assign Shared(Assign assign)
            {
                var call = (Call)assign.Value;
                if (results.TryGetValue(call.Value.Key, out Expr? earlier))
                    return assign with { Value = earlier };
                results[call.Value.Key] = assign.Target;
                if (call is not { Value: Code { Parts: [var angle] } value, Slopes: [_] })
                    return assign;
                (Code sin, Code cos) = (Wave("Sin", angle), Wave("Cos", angle));
                if (!called.Contains(sin.Key) || !called.Contains(cos.Key) || (value.Key != sin.Key && value.Key != cos.Key))
                    return assign;
                (Variable sine, Variable cosine) = (Computed(sin, "sine"), Computed(cos, "cosine"));
                return assign with { Value = value.Key == sin.Key ? new Call(sine, [(angle, cosine)], false) : new Call(cosine, [(angle, new Negate(sine))], false) };
            }

            Variable Computed(Code value, string name)
            {
                if (!waves.TryGetValue(value.Key, out Variable? variable))
                    rewritten.Add(new Assign(variable = waves[value.Key] = words.NewVariable(name, value), value));
                return variable;
            }
        }

        Code Wave(string name, Expr angle) => words.Real($"{words.Number}.{name}($)", angle) with { Purity = Purity.Once };
    }
}
