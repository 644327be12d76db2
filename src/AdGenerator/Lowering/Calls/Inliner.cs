using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// Puts the body of a helper in the place of its call, and notes the helpers for which that will not do.
/// </summary>
internal sealed class Inliner(
    BlockBuilder code,
    Frames frames,
    Facts facts,
    Shapes shapes,
    Assigner assigner,
    Recall recall,
    Bodies bodies,
    Lowerers lower)
{
    private const int DeepestCall = 32;

    // A helper becomes a procedure once it is of some size, and its further copies add up to this many statements.
    private const int SmallestProcedure = 40;
    private const int MostRepeatedStatements = 400;

    private readonly Dictionary<IMethodSymbol, int> repeatedStatements = new(SymbolEqualityComparer.Default);

    /// <summary>Why the body cannot be followed, if it cannot.</summary>
    public string? Obstacle(CallSite site) => site.Method switch
    {
        { IsGenericMethod: true } => "it is generic. Call a method on double",
        var method when !method.ContainingType.SameAs(method.OriginalDefinition.ContainingType) =>
            "its type is generic. Call a method of a type that is not",
        { IsAsync: true } => "it is async. Await outside the tagged method",
        { IsIterator: true } => "it is an iterator. Fill an array",
        var method when method.CanBeOverridden(site.Receiver?.Value.Type) =>
            "it can be overridden. Call a method that is not virtual",
        _ when frames.Current.Chain.Count() > DeepestCall =>
            $"it is more than {DeepestCall} calls deep. Give a method on the way a rule",
        _ => null,
    };

    /// <param name="site">The call.</param>
    /// <param name="wantActive">Whether its result flows into something active.</param>
    /// <param name="lambda">The body, if the callee is a lambda.</param>
    public Value Inline(CallSite site, bool wantActive, IOperation? lambda = null)
    {
        IMethodSymbol method = site.Method.Definition();
        if (Obstacle(site) is { } reason)
        {
            string subject = site.HasActive ? "with an active value" : "as a local function of a differentiated body";
            throw new RefusalException(
                site.At, $"The generator cannot see what '{method.Name}' does {subject}: {reason}");
        }
        if (frames.Current.Chain.Any(outer => outer.Method.SameAs(method)))
            facts.Learnt(facts.Recursive.Add(method));
        site = WithActiveTemporary(site);
        if (lambda is null && lower.Procedures.Call(site, wantActive) is { } called)
            return called;

        var inner = new Frame(method, frames.Current.Path.Through(site.At.Syntax, method), frames.Current);
        inner.Path.IsResultActive |= wantActive;
        foreach (Argument argument in site.Arguments)
            Bind(method.Parameters[argument.Ordinal], inner, argument);
        BindReceiver(site.Receiver, inner);
        int before = code.Count;
        Value result = lower.Messages.Outside(() => frames.In(inner, () => Run(lambda ?? bodies.Of(method), site.At)));
        if (lambda is null)
            NoteSize(method, code.Count - before);
        return shapes.Dereferenced(result);
    }

    /// <summary>Lowers the body of the current frame, and gives its result.</summary>
    public Value Run(IOperation? body, IOperation site)
    {
        Frame frame = frames.Current;
        if (frame.Method.MethodKind == MethodKind.Constructor)
            lower.Objects.InitializeFields(site);
        code.Region(
            frame.Returned,
            code.Collect(() => lower.Statements.Lower(body is ILocalFunctionOperation local ? local.Body : body)));
        return frame.Method.ReturnsVoid ? shapes.Nothing : lower.Statements.ResultOf(frame, site.Syntax);
    }

    /// <summary>A receiver that has been set aside. Like the call, this throws if it is null.</summary>
    public Value Checked(Value receiver, string name)
    {
        if (receiver is Aggregate record)
            lower.Places.RequireNotNull(record);
        if (receiver is Plain { Type.IsReferenceType: true, Expr: not This and var owner } plain)
            receiver = plain with { Expr = Runtime.NotNull.Of(owner) with { Type = owner.Type } };
        return code.Hold(receiver, name);
    }

    /// <summary>The method may store an active argument in the copy that it is called on.</summary>
    private CallSite WithActiveTemporary(CallSite site)
    {
        if (site.Receiver is not { IsWritable: true, IsNamedBySource: false, Value: Plain copy } receiver)
            return site;
        bool isSpeltOut = site.At is IInvocationOperation call && call.Instance == receiver.Source;
        if (!isSpeltOut || !site.HasActive || !copy.Type.FitsInCells())
            return site;
        return site with { Receiver = receiver with { Value = assigner.Copy(copy, "copy", site.At, isActive: true) } };
    }

    private void NoteSize(IMethodSymbol method, int size)
    {
        int repeated = repeatedStatements.TryGetValue(method, out int earlier) ? earlier + size : 0;
        repeatedStatements[method] = repeated;
        bool isLarge = size >= SmallestProcedure && repeated > MostRepeatedStatements;
        if (isLarge && method.MethodKind != MethodKind.Constructor)
            facts.Learnt(facts.Large.Add(method));
    }

    private void BindReceiver(Argument? receiver, Frame inner)
    {
        if (inner.Method.MethodKind is MethodKind.LocalFunction or MethodKind.AnonymousFunction)
        {
            inner.This = frames.Current.This;
            inner.ThisOrigin = frames.Current.ThisOrigin;
        }
        else if (receiver is not null && inner.Method.ExtensionParameter() is { } extended)
        {
            Bind(extended, inner, receiver);
        }
        else if (receiver is not null)
        {
            inner.This = receiver.IsLocation ? code.Pin(receiver.Value) : Checked(receiver.Value, "self");
            inner.ThisOrigin = receiver.IsNamedBySource || !receiver.IsLocation
                ? new Origin(receiver.Source, frames.Current)
                : null;
            recall.Lend(inner.This, receiver.Value);
        }
    }

    private void Bind(IParameterSymbol parameter, Frame inner, Argument argument)
    {
        if (argument.Source is IDiscardOperation)
        {
            inner.Values[parameter] =
                shapes.Declare("discarded", parameter.Type, isActive: true, argument.Source.Syntax);
        }
        else if (argument.IsLocation)
        {
            lower.References.Bind(parameter, inner, argument.Value, argument.Source, argument.IsNamedBySource);
        }
        else
        {
            assigner.Initialize(parameter, inner, argument.Value, argument.Source);
            recall.Lend(inner.Values[parameter], argument.Value);
        }
    }
}
