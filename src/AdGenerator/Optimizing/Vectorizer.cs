using AdGenerator.Ir;
using AdGenerator.Lowering;

namespace AdGenerator.Optimizing;

/// <summary>Rewrites the statements of an outlined inner loop so that each takes eight rounds at once.</summary>
internal sealed class Vectorizer
{
    private readonly For loop;
    private readonly Vocabulary words;
    private readonly LaneLoop result;
    private readonly HashSet<Variable> changing;
    private readonly Dictionary<Variable, Variable> wide = [];
    private readonly Dictionary<Variable, Expr> indices = [];
    private readonly Dictionary<string, Variable> prepared = [];
    private readonly string type;

    private Vectorizer(For loop, Vocabulary words, IReadOnlyDictionary<Variable, Variable> viewed) =>
        (this.loop, this.words, changing, type, result) = (loop, words, [.. loop.AllWrites], words.Service("Wide"), new LaneLoop(loop, words, new Strips(words, viewed)));

    /// <param name="loop">A loop whose arrays are views, and whose other inputs are parameters.</param>
    /// <param name="words">The vocabulary.</param>
    /// <param name="viewed">The cells behind each view.</param>
    /// <returns>Null if some round may need an earlier one, or a statement has no vector form.</returns>
    public static LaneLoop? Run(For loop, Vocabulary words, IReadOnlyDictionary<Variable, Variable> viewed)
    {
        var vectorizer = new Vectorizer(loop, words, viewed);
        return Math.Abs(loop.Step) == 1 && loop.Body.TrueForAll(vectorizer.Add) && vectorizer.result.Strips.Guards() is not null ? vectorizer.result : null;
    }

    private bool Add(Statement statement)
    {
        switch (statement)
        {
            case Do { Code: { StackSuffix: "", Parts: [var pushed] } }:
                result.UsesStack = true;
                return Add(Widen(pushed), value => new Do(Code.Void($"{result.Run}.PushLanes($)", value)));
            case Assign { Target: Read { Variable: { IsParameter: true, Kind: Kind.Real } sum } } assign:
                return loop.Body.OnlyAddTo(sum) && Add(Widen(assign.Term()!), term => result.AddToSum(sum, term));
            case Assign { Target: Read { Variable: { IsParameter: false, Type: "int" } index } } assign:
                indices[index] = Resolved(assign.Value);
                return IsConsecutive(indices[index]) && indices[index].Impurity == Purity.Pure && !indices[index].All.Any(part => IsMatrixIndex(part) || PlainMath.OperatorOf(part) == '/');
            case Assign { Target: Read { Variable: { IsParameter: false } local } } assign when local.Kind == Kind.Real || local.Type == "double":
                return Add(local.Kind == Kind.Real ? Widen(assign.Value) : WidenPlain(Resolved(assign.Value)), value =>
                    new Assign(wide.TryGetValue(local, out Variable? known) ? known : wide[local] = new Variable(local.Name, Kind.Real, type), value));
            case Assign { Target: Element element } assign when element.Children.All(IsInvariant):
                return assign.Term() is { } added && Add(Widen(added), term => result.AddToSum(element, term)) && StripOf(element, StripUse.Add) is not null;
            case Assign { Target: Element element } assign:
                Expr? addend = element.Cells.Type == words.SpanType ? null : assign.Term();
                return Widen(addend ?? assign.Value) is { } stored && Add(StripOf(element, addend is null ? StripUse.Write : StripUse.Add), strip => result.Store((Read)strip, stored, adds: addend is not null));
            default:
                return false;
        }
    }

    private bool Add(Expr? value, Func<Expr, Statement> statement)
    {
        if (value is not null)
            result.Body.Add(statement(value));
        return value is not null;
    }

    private Expr? Widen(Expr value) => value switch
    {
        Code { IsZero: true } => Code.Of(Kind.Real, type, $"{type}.Zero"),
        Code { StackSuffix: "" } => Pop(),
        Element element when element.Children.All(IsInvariant) => StripOf(element, StripUse.Read) is null ? null : new Read(Prepared(element, $"{type}.Of($)")),
        Element element => StripOf(element, StripUse.Read) is { } strip ? Code.Of(Kind.Real, type, "#[$]", strip, result.Lanes) : null,
        _ when IsInvariant(value) => Prepared(value, $"{type}.Of($)"),
        Read read => wide.TryGetValue(read.Variable, out Variable? local) ? new Read(local) : null,
        Code { Lifted: { } plain } => WidenPlain(Resolved(plain)),
        Code function => Functions.WorksInLanes(function) ? WithWideParts(InLanes(function)) : null,
        _ => WithWideParts(value),
    };

    private Code Pop()
    {
        result.UsesStack = true;
        return Code.Of(Kind.Real, type, $"{result.Run}.PopLanes()") with { Purity = Purity.Effects };
    }

    private Code InLanes(Code function)
    {
        result.CallsFunctions |= function.Purity == Purity.Once;
        string text = function.Text.StartsWith(words.Number + ".", StringComparison.Ordinal) ? type + function.Text[words.Number.Length..] : function.Text;
        return function with { Type = type, Text = text.Replace($"<{words.Number}>", $"<{type}>") };
    }

    private Expr? WithWideParts(Expr value)
    {
        var parts = new Queue<Expr?>(value.Children.Select(Widen));
        return parts.Contains(null) ? null : value.MapChildren(_ => parts.Dequeue()!);
    }

    private Expr? WidenPlain(Expr value) => value switch
    {
        _ when !PlainMath.IsNumber(value) => null,
        _ when IsInvariant(value) => Prepared(value, $"({type})#"),
        Read read when wide.TryGetValue(read.Variable, out Variable? local) => local,
        Read read when read.Variable == loop.Counter => new Arithmetic('+', Prepared(result.Lowest, $"({type})#"), Code.Of(Kind.Real, type, "#.Rounds", result.Lanes)),
        Code { Type: "int", Parts: [Read { Variable: var counter } index, Code { Parts: [], Text.Length: < 4 } offset] } when counter == loop.Counter && PlainMath.OperatorOf(value) is '+' or '-' =>
            new Arithmetic(PlainMath.OperatorOf(value)!.Value, WidenPlain(index)!, Prepared(offset, $"({type})#")),
        Code { Type: "double", Shape: PlainMath.ElementShape, Parts: [var array, var index] } when IsInvariant(array) && IsConsecutive(index) =>
            Code.Of(Kind.Real, type, "#[$]", Prepared(Code.Of(Kind.Plain, words.Service("PlainStrip"), "new($, $, $)", array, At(index, result.Lowest), result.Count), "$"), result.Lanes),
        _ => PlainMath.OnNumbers(value, WidenPlain),
    };

    /// <summary>A variable that is set before the loop.</summary>
    private Variable Prepared(Expr value, string template)
    {
        if (prepared.TryGetValue(value.Key, out Variable? known))
            return known;
        bool isStrip = template == "$";
        string name = value is Read read ? words.NameFor(read.Variable, "Lanes") : words.Local((isStrip ? "data" : "constant") + (prepared.Count + 1));
        var variable = new Variable(name, isStrip ? Kind.Plain : Kind.Real, isStrip ? value.Type : type);
        result.Setup.Add(new Assign(variable, isStrip ? value : Code.Of(Kind.Real, type, template, value)));
        return prepared[value.Key] = variable;
    }

    private Read? StripOf(Element element, StripUse use)
    {
        Expr index = Resolved(element.Index);
        if (element.Cells is not Read { Variable: var view } || !result.Strips.IsView(view) || !(IsInvariant(index) || IsConsecutive(index)))
            return null;
        if (IsMatrixIndex(index) && !IsInvariant(index) && view.Type == words.SpanType && !prepared.ContainsKey(index.Key))
        {
            // A strip must not run on into the next row.
            result.Setup.Add(new Do(Code.Void("_ = $", At(index, Code.Int("# + # - 1", result.Lowest, result.Count)))));
            prepared[index.Key] = view;
        }
        return new Read(result.Strips.Use(view, At(index, result.Lowest), IsInvariant(index) ? Code.Int(1) : result.Count, use));
    }

    private Expr At(Expr index, Expr counter) => index.Substitute(variable => variable == loop.Counter ? counter : null);

    private Expr Resolved(Expr plain) => PlainMath.Expand(plain.Substitute(variable => indices.TryGetValue(variable, out Expr? index) ? index : null));

    private bool IsMatrixIndex(Expr index) => index is Code code && code.Shape == $"{words.Op}.Index($, $, $, $)";

    private bool IsInvariant(Expr value) => value.Impurity < Purity.Effects && !value.All.Any(part => part is Element || (part is Read read && changing.Contains(read.Variable)));

    /// <summary>Whether an index goes up by one with the counter.</summary>
    private bool IsConsecutive(Expr index) => index switch
    {
        Read read => read.Variable == loop.Counter,
        Code { Parts: [var row, var column, var rows, var columns] } when IsMatrixIndex(index) => IsConsecutive(PlainMath.Expand(column)) && Array.TrueForAll([row, rows, columns], IsInvariant),
        Code { Type: "int", Parts: [var left, var right] } when PlainMath.OperatorOf(index) is '+' or '-' && !IsMatrixIndex(left) && !IsMatrixIndex(right) =>
            IsInvariant(right) ? IsConsecutive(left) : PlainMath.OperatorOf(index) == '+' && IsInvariant(left) && IsConsecutive(right),
        _ => false,
    };
}
