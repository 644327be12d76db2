using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

internal sealed partial class Lowerer
{
    private const int DeepestCall = 32;

    private static Argument[] Arguments(IEnumerable<IArgumentOperation> arguments) => [.. arguments.Select(argument => new Argument(argument.Value, Position: argument.Parameter?.Ordinal))];

    private Value Invocation(IInvocationOperation call, bool wantActive)
    {
        IMethodSymbol method = call.TargetMethod;
        if (method.Tag() is { } tag && (bodies.Of(method) is null || Placement.NamesFirstOrderRule(tag)))
            return IsPassive(call) ? Copy(call) : CallWithRules(call);
        if (method.MethodKind == MethodKind.Constructor && method.ContainingType.SpecialType == SpecialType.System_Object)
            return Nothing;
        if (bodies.Of(method) is not null || method.MethodKind == MethodKind.Constructor)
            return Inline(method, call, Argument.Of(call.Instance), Arguments(call.Arguments), wantActive);
        if (OnlyReports(call))
            return WithValuesShown(true, () => Copy(call));
        return ArrayMethod(call, wantActive) ?? MathFunction(call) ?? DistributionFunction(call) ?? Copy(call);
    }

    /// <summary>Whether it is a guard or a line of a log, from which no value that it is shown can come back.</summary>
    private bool OnlyReports(IInvocationOperation call) => call.TargetMethod is { ReturnsVoid: true, IsStatic: true } method
        && (method.Name.StartsWith("ThrowIf", StringComparison.Ordinal) || method.ContainingType.Is("System", "Console") || method.ContainingType.Is("System.Diagnostics", "Debug") || method.ContainingType.Is("System.Diagnostics", "Trace"))
        && call.Descendants().Where(WantsActive).All(part => part switch
        {
            IAssignmentOperation or IIncrementOrDecrementOperation or IIsPatternOperation { Pattern: not (IRelationalPatternOperation or IConstantPatternOperation) } or ISwitchExpressionOperation => false,
            IInvocationOperation { TargetMethod: var inner } => bodies.Of(inner) is not null
                ? inner.Parameters.All(parameter => parameter.RefKind == RefKind.None) && part.Descendants().OfType<IInvocationOperation>().All(nested => bodies.Of(nested.TargetMethod) is not null)
                : inner.ContainingType.Name is "Math" or "Double" or "String" or "Enumerable" || inner.ContainingType.Name.EndsWith("InterpolatedStringHandler", StringComparison.Ordinal),
            _ => true,
        });

    private Plain Nothing => new(bodies.Compilation.GetSpecialType(SpecialType.System_Void), Code.Int(0));

    private Value Inline(IMethodSymbol callee, IOperation site, Argument? receiver, IReadOnlyList<Argument> arguments, bool wantActive, IOperation? body = null)
    {
        IMethodSymbol method = Definition(callee);
        if (WhyNotInlined(callee, method) is { } reason)
            return IsPassive(site) ? Copy(site) : throw Refuse(site, $"The generator cannot see what '{callee.Name}' does with an active value: {reason}");
        if (frame.Chain.Any(outer => outer.Method.SameAs(method)) && !knowledge.Recursive.ContainsKey(method))
            (knowledge.Recursive[method], knowledge.HasGrown) = (new CallPath(), true);
        if (knowledge.Recursive.TryGetValue(method, out CallPath? shared))
            return CallProcedure(method, shared, site, receiver, arguments, wantActive);

        var inner = new Frame(method, frame.Path.Through(site.Syntax, method), frame);
        inner.Path.IsResultActive |= wantActive;
        if (method.MethodKind is MethodKind.LocalFunction or MethodKind.AnonymousFunction && frame.Chain.FirstOrDefault(outer => outer.Method.SameAs(method.ContainingSymbol)) is { } parent)
            (inner.This, inner.ThisOrigin) = (parent.This, parent.ThisOrigin);
        else if (receiver is not null)
            (inner.This, inner.ThisOrigin) = (Receiver(receiver, method), receiver.Value is null ? new Origin(receiver.Operation, frame) : null);
        for (int i = 0; i < arguments.Count; i++)
            Bind(method.Parameters[arguments[i].Position ?? i], inner, arguments[i]);
        return WithValuesShown(false, () => In(inner, () => Run(body ?? bodies.Of(method), site)));
    }

    private string? WhyNotInlined(IMethodSymbol callee, IMethodSymbol method) => method switch
    {
        { IsGenericMethod: true } => "it is generic. Call a method on double",
        _ when !callee.ContainingType.SameAs(method.ContainingType) => "its type is generic. Call a method of a type that is not",
        { IsAsync: true } => "it is async. Await outside the tagged method",
        { IsIterator: true } => "it is an iterator. Fill an array",
        { ReturnsByRef: true } => "it returns a reference. Return the value",
        { IsVirtual: true } or { IsOverride: true, IsSealed: false } when !method.ContainingType.IsSealed && !method.ContainingType.IsValueType => "it can be overridden. Call a method that is not virtual",
        _ when frame.Chain.Count() > DeepestCall => $"it is more than {DeepestCall} calls deep. Give a method on the way a rule",
        _ => null,
    };

    /// <summary>Whether C# passes it by reference as it is, and not a copy.</summary>
    private static bool IsLocation(IOperation operation) => !operation.ConstantValue.HasValue && operation switch
    {
        IFieldReferenceOperation field => field.Instance is not { Type.IsValueType: true } owner || IsLocation(owner),
        IArrayElementReferenceOperation element => element.Indices[0].Type?.Name != "Range",
        IPropertyReferenceOperation { Property.RefKind: not RefKind.None } or IImplicitIndexerReferenceOperation { IndexerSymbol: IPropertySymbol { RefKind: not RefKind.None } } => true,
        _ => operation is ILocalReferenceOperation or IParameterReferenceOperation or IInstanceReferenceOperation,
    };

    private Value Receiver(Argument receiver, IMethodSymbol method)
    {
        Value value = receiver.Value ?? Lower(receiver.Operation);
        bool isPlace = value.Leaves.All(leaf => leaf is Read or Element) || value is Plain { Expr: Code { Text: "this" } };
        // A method of a struct works on the variable itself, unless C# would have given it a copy.
        bool isShared = isPlace && (method.MethodKind == MethodKind.Constructor || (value.Type.IsValueType && (receiver.Value is not null || IsLocation(receiver.Operation))) || receiver.Operation is IInstanceReferenceOperation)
            && receiver.Operation is not (IParameterReferenceOperation { Parameter.RefKind: RefKind.In } or IFieldReferenceOperation { Field.IsReadOnly: true });
        Value self = isShared ? Pin(value) : value is Plain ? Hold(value, "self") : CopyOf(value, receiver.Operation);
        NoteLent(self, receiver.Operation);
        return self;
    }

    private void NoteLent(Value value, IOperation source)
    {
        bool isFromOutside = source is IInstanceReferenceOperation or IFieldReferenceOperation or IPropertyReferenceOperation
            || (source is IParameterReferenceOperation { Parameter: var parameter } && (IsCaptured(parameter) || ValueOf(parameter, source.Syntax).Leaves.SelectMany(leaf => leaf.Variables).All(variable => variable.IsParameter || lentObjects.Contains(variable))));
        if (isFromOutside && value is Plain { Expr: Read read })
            lentObjects.Add(read.Variable);
    }

    private void Bind(IParameterSymbol parameter, Frame inner, Argument argument)
    {
        if (parameter.RefKind is RefKind.Ref or RefKind.Out && argument.Value is { } place)
        {
            inner.Values[parameter] = place;
        }
        else if (parameter.RefKind is RefKind.Ref or RefKind.Out || (parameter.RefKind != RefKind.None && argument.Value is null && IsLocation(argument.Operation)))
        {
            Refer(parameter, inner, argument.Operation);
        }
        else
        {
            // What a constructor gets, it stores in fields that are active.
            bool wantActive = inner.Path.Active.Contains(parameter) || (inner.Method.MethodKind == MethodKind.Constructor && parameter.Type.HoldsArrays());
            Initialize(parameter, inner, Convert(argument.Value ?? Lower(argument.Operation, wantActive), parameter.Type, argument.Operation), argument.Operation);
            NoteLent(inner.Values[parameter], argument.Operation);
        }
    }

    /// <summary>Lowers the body of the current frame, and gives its result.</summary>
    private Value Run(IOperation? body, IOperation site)
    {
        Variable returned = frame.Returned = words.NewVariable("returned", Kind.Plain, "bool");
        if (frame.Method.MethodKind == MethodKind.Constructor)
            InitializeFields(frame.Method, site);
        List<Statement> statements = Collect(() => Statement(body is ILocalFunctionOperation local ? local.Body : body));
        if (statements is [.., Jump] && statements.All().OfType<Jump>().Count(jump => jump.Flag == returned) == 1)
            block.AddRange(statements.Take(statements.Count - 1));
        else
            Emit(new Region(returned, statements));
        return frame.Method.ReturnsVoid ? Nothing : ResultOf(frame, site.Syntax);
    }

    /// <summary>An argument that is still to be lowered, or else a value and the place in the source to blame for it.</summary>
    private sealed record Argument(IOperation Operation, Value? Value = null, int? Position = null)
    {
        public static Argument? Of(IOperation? operation) => operation is null ? null : new(operation);
    }
}
