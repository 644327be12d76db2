using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// Lets active values be shown in the text of an exception or a log, from which no number comes back into the method.
/// </summary>
internal sealed class MessageLowerer(
    BlockBuilder code, Shapes shapes, Bindings bindings, EffectAnalysis effects, Bodies bodies, Lowerers lower)
{
    private static readonly string[] GuardWords = ["REQUIRE", "ENSURE", "ASSERT", "FAIL", "THROW", "CHECK"];

    private readonly Dictionary<IParameterSymbol, bool> messageParameters = new(SymbolEqualityComparer.Default);

    /// <summary>The message that is being lowered, if one is.</summary>
    private Message? current;

    public bool IsThrowing => current is { IsThrown: true };

    public Expr Exception(IOperation exception) =>
        In(new Message(exception, IsThrown: true), () => lower.Plain(exception));

    /// <summary>Lowers the body of a helper, which is no message even if its call is in one.</summary>
    public T Outside<T>(Func<T> lowerBody) => In(null, lowerBody);

    /// <summary>Whether it is one of the library's guards, or writes a line of a log.</summary>
    public bool IsReport(IInvocationOperation call) => IsReporter(call.TargetMethod) && KeepsValuesIn(call);

    public Value Report(IInvocationOperation call, Func<Value> lowerCall) =>
        In(new Message(call, IsThrowing), lowerCall);

    /// <summary>
    /// Whether a method does nothing with a text, or a function that makes one, but throw or report it.
    /// </summary>
    public bool IsMessage(IParameterSymbol parameter)
    {
        ITypeSymbol text = parameter.Type is INamedTypeSymbol { DelegateInvokeMethod: { Parameters: [] } function }
            ? function.ReturnType
            : parameter.Type;
        if (text.SpecialType != SpecialType.System_String || parameter.RefKind != RefKind.None)
            return false;
        if (messageParameters.TryGetValue(parameter, out bool known))
            return known;
        messageParameters[parameter] = false;
        return messageParameters[parameter] = OnlyReports((IMethodSymbol)parameter.ContainingSymbol, parameter.Ordinal);
    }

    /// <summary>Lowers the argument for such a parameter.</summary>
    public Value Text(IOperation argument)
    {
        if (!lower.Expressions.MentionsActive(argument) || !KeepsValuesIn(argument))
            return lower.Value(argument);
        return argument is IDelegateCreationOperation { Target: IAnonymousFunctionOperation lambda }
            ? lower.Quoter.Function(argument, Snapshots(lambda))
            : In(new Message(argument, IsThrowing), () => lower.Value(argument));
    }

    /// <summary>An operand of something without a derivative. It may be active only in a message.</summary>
    /// <param name="value">The operand.</param>
    /// <param name="source">Its expression.</param>
    /// <param name="into">What it is an operand of.</param>
    /// <param name="intoEffects">What that may do. Anything that writes could keep the number.</param>
    public Expr Plainly(Value value, IOperation source, IOperation into, Effects intoEffects = Effects.None)
    {
        if (value is Plain plain)
            return plain.Expr;
        bool mayShow = IsThrowing || !intoEffects.MayWrite() || into == current?.Whole || IsFormatting(into);
        return (mayShow ? Shown(value, value.Type) : null)?.Expr ?? throw Refusals.Escapes(source, into);
    }

    /// <summary>
    /// In a message, an active value as a plain one on its way to a type. Null elsewhere, or if it cannot be shown.
    /// </summary>
    public Plain? Shown(Value value, ITypeSymbol wanted) => value switch
    {
        _ when current is null => null,
        Real real => new Plain(real.Type, Runtime.Value.Of(real.Expr)),
        // As an object, an array shows only its type, and a guard only whether it is null.
        Flat or Jagged when wanted.SpecialType == SpecialType.System_Object =>
            new Plain(wanted, StandIn(value, wanted)),
        Flat { Dimensions: [] } array when array.Type.ElementType().IsDouble() => Values(array),
        _ => null,
    };

    private static bool IsReporter(IMethodSymbol method) =>
        method is { ReturnsVoid: true, IsStatic: true, DeclaringSyntaxReferences.IsEmpty: true }
            && (method.Name.StartsWith("ThrowIf", StringComparison.Ordinal)
                || method.ContainingType.Is("System", "Console")
                || method.ContainingType.Is("System.Diagnostics", "Debug")
                || method.ContainingType.Is("System.Diagnostics", "Trace"));

    private static bool IsFormatting(IOperation operation) =>
        operation is IInvocationOperation { TargetMethod: var method }
            && method.ReturnType.SpecialType == SpecialType.System_String && method.IsInLibrary("System");

    private static Conditional StandIn(Value array, ITypeSymbol type)
    {
        string name = "System."
            + array.Type.ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat)
                .TrimEnd('?')
                .Replace("double", "Double");
        Expr text = new Cast(
            Literal.Text(array.Type.Parts().Any(Layout.IsDouble) ? name : "an array"),
            IrType.Of(type))
        {
            IsWidening = true
        };
        return new Conditional(array.IsNull(), Literal.Default(text.Type), text);
    }

    private Plain Values(Flat array)
    {
        var copy = new Plain(shapes.ArrayOf(shapes.DoubleType), code.Hold(CopyOf(array.Cells), "shown"));
        return (Plain)lower.Conversions.Convert(copy, array.Type, current!.Whole);
    }

    private Intrinsic CopyOf(Expr cells) =>
        Runtime.Values.Of(cells) with { Type = IrType.Of(shapes.ArrayOf(shapes.DoubleType)) };

    private T In<T>(Message? message, Func<T> lowerPart)
    {
        Message? outer = current;
        current = message;
        try
        {
            return lowerPart();
        }
        finally
        {
            current = outer;
        }
    }

    /// <summary>Whether nothing in a message puts an active value, or what is made of one, in a variable.</summary>
    private bool KeepsValuesIn(IOperation message) =>
        !message.Evaluated().Any(part => CouldKeep(part) && lower.Expressions.MentionsActive(part));

    private static bool CouldKeep(IOperation part) => part switch
    {
        IAssignmentOperation or IIncrementOrDecrementOperation or ISwitchExpressionOperation => true,
        IIsPatternOperation test => test.Pattern is not (IRelationalPatternOperation or IConstantPatternOperation),
        IInvocationOperation call => call.Arguments.Any(
            argument => argument.Parameter?.RefKind is RefKind.Ref or RefKind.Out && !argument.Value.IsImplicit),
        _ => false,
    };

    private bool OnlyReports(IMethodSymbol method, int ordinal)
    {
        if (!method.ReturnsVoid || method.CanBeOverridden(null))
            return false;
        if (bodies.Of(method) is not { } body)
            return method.IsStatic && Array.Exists(GuardWords, method.Name.ToUpperInvariant().Contains);
        IParameterSymbol parameter = method.Definition().Parameters[ordinal];
        return body.Evaluated().Where(use => parameter.SameAs(use.Variable())).All(IsReported);
    }

    private bool IsReported(IOperation use) => use.Parent switch
    {
        IThrowOperation => true,
        IArgumentOperation { Parent: IInvocationOperation call, Parameter: { } taken }
            when call.TargetMethod.ReturnsVoid => IsReporter(call.TargetMethod) || IsMessage(taken),
        IInvocationOperation call
            when call.TargetMethod.MethodKind != MethodKind.DelegateInvoke && !IsFormatting(call) => false,
        IArgumentOperation or IInvocationOperation or IObjectCreationOperation or IConversionOperation
            or IBinaryOperation or IInterpolationOperation
            or IInterpolatedStringOperation or IConditionalOperation { Type: not null } or ICoalesceOperation =>
                IsReported(use.Parent),
        _ => false,
    };

    /// <summary>Plain stand-ins for the active variables that a lambda reads, as they are when it is made.</summary>
    private Dictionary<SyntaxNode, Expr> Snapshots(IAnonymousFunctionOperation lambda)
    {
        Dictionary<SyntaxNode, Expr> standIns = [];
        foreach (IOperation node in lambda.Evaluated())
        {
            bool isWritingCall = node is IInvocationOperation or IObjectCreationOperation
                && !IsFormatting(node)
                && effects.OfNode(node).MayWrite();
            if (isWritingCall && lower.Expressions.MentionsActive(node))
                throw Refusals.Escapes(node, node);
            if (bindings.IsActive(node))
                Add(node);
        }
        return standIns;

        void Add(IOperation use)
        {
            Value value = use is IInvocationOperation or IMethodReferenceOperation
                ? throw Refusals.Unsupported(use)
                : lower.Value(use);
            while (value is Aggregate
                && use.Parent is IMemberReferenceOperation member
                && member is not IMethodReferenceOperation)
                value = lower.Value(use = member);
            standIns[use.Syntax] = value switch
            {
                Plain plain => code.Copy(plain.Expr, "shown"),
                Real real => code.Copy(Runtime.Value.Of(real.Expr), Naming.After(real.Expr, "value") + "Shown"),
                Flat { Type: IArrayTypeSymbol { Rank: 1 } type } array when type.ElementType.IsDouble() =>
                    CopyOf(code.Copy(array.Cells, "shown")),
                _ => throw Refusals.Escapes(use, lambda),
            };
        }
    }

    /// <param name="Whole">The exception, the reporting call or the argument.</param>
    /// <param name="IsThrown">Whether the method ends with it.</param>
    private sealed record Message(IOperation Whole, bool IsThrown);
}
