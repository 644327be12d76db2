using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp;
using static AdGenerator.Model.Identifiers;

namespace AdGenerator.Printing;

/// <summary>Prints calls and members, each so that it can bind to nothing but its own target.</summary>
internal sealed class CallPrinter(Target target, ExpressionPrinter expressions)
{
    private const string Unsafe = "global::System.Runtime.CompilerServices.Unsafe";

    private readonly Vocabulary words = target.Words;

    public Printed Print(Expr expression) => expression switch
    {
        FieldAccess access => new(Field(access)),
        Invoke call =>
            target.Visibility.CanCall(call.Method, call.Receiver) ? Direct(call) : new(ThroughAccessor(call)),
        Intrinsic call => Routine(call),
        ChainProduct product => Routine(product.Rule.Of(product.Weight, product.Slope)),
        LocalCall call => new($"{words.NameOf(call.Function)}({expressions.List(call.Arguments)})"),
        OverloadCall call => new(Overload(call)),
        Remembered remembered => Recalled(remembered),
        Push push =>
            new($"{expressions.Text(push.Stack)}.Push{StackSuffix(push.Value.Type)}({expressions.Text(push.Value)})"),
        Pop pop => new($"{expressions.Text(pop.Stack)}.Pop{StackSuffix(pop.Type)}()"),
        Guarded guarded => new($"using ({expressions.Text(guarded.Resource)}) {{ {expressions.List(guarded.Steps)} }}"),
        _ =>
            throw new ArgumentException($"There is no way to print a {expression.GetType().Name}.", nameof(expression)),
    };

    /// <summary>
    /// A reference that is retained goes through <c>Unsafe</c>, since C# would judge it by scopes that are not the
    /// user's.
    /// </summary>
    public string Argument(Reference reference) => reference switch
    {
        { RefKind: RefKind.Out } => "out " + Location(reference),
        { RefKind: RefKind.Ref } => "ref " + Location(reference),
        _ => IsLocation(reference.Location) ? "in " + Location(reference) : expressions.Text(reference.Location),
    };

    private static bool IsLocation(Expr expression) => expression switch
    {
        FieldAccess { IsInStruct: true } field => IsLocation(field.Instance!),
        This self => self.Type.IsStruct,
        Invoke call => call.Method.RefKind != RefKind.None,
        _ => expression is Read or FieldAccess or ArrayElement or Tokens or InnerName or Ambient,
    };

    private static string StackSuffix(IrType type) =>
        type == IrType.Wide ? "Lanes" : type.Item == StackItem.Number ? "" : type.Item.ToString();

    private static string OperatorSymbol(IMethodSymbol method) =>
        SyntaxFacts.GetText(SyntaxFacts.GetOperatorKind(method.Name));

    /// <summary>Whether a type between the receiver's and the member's has something else of the same name.</summary>
    private static bool MayBeHidden(ISymbol member, IrType receiver) =>
        receiver is UserType { Symbol: INamedTypeSymbol { TypeKind: TypeKind.Class } type }
        && member.DeclaredAccessibility is Accessibility.Public or Accessibility.Internal
        && type.SelfAndBases()
            .TakeWhile(between => !between.SameAs(member.ContainingType))
            .Any(between => !between.GetMembers(member.Name).IsEmpty);

    private string Location(Reference reference) => reference.IsRetained && IsLocation(reference.Location)
        ? $"{Unsafe}.AsRef(in {expressions.Text(reference.Location)})"
        : expressions.Operand(reference.Location);

    private string Receiver(Expr? receiver, ISymbol member, ITypeSymbol? constrainedTo = null) => receiver switch
    {
        null => (constrainedTo ?? member.ContainingType).Source(),
        Reference reference => Location(reference),
        _ when MayBeHidden(member, receiver.Type) =>
            expressions.CastTo(IrType.Of(member.ContainingType), expressions.Print(receiver)).AsOperand,
        _ => expressions.Operand(receiver),
    };

    private string Field(FieldAccess access)
    {
        IFieldSymbol field = access.Field.CorrespondingTupleField ?? access.Field;
        if (target.Visibility.CanUse(field, access.Instance))
            return $"{Receiver(access.Instance, field)}.{Escape(field.Name)}";
        if (access.Instance is This { IsKeyword: true } && target.Visibility.IsOwnParameter(field))
            return Escape(field.MemberName());
        string accessor = target.Accessors.For(field);
        return $"{accessor}({(access.Instance is null ? "null" : expressions.Text(access.Instance))})";
    }

    private string ThroughAccessor(Invoke call)
    {
        string[] owner = call.Method.MethodKind == MethodKind.Constructor
            ? []
            : [call.Receiver is null ? "null" : Receiver(call.Receiver, call.Method)];
        return $"{target.Accessors.For(call.Method)}({string.Join(", ", owner.Concat(Arguments(call)))})";
    }

    private IEnumerable<string> Arguments(Invoke call) => call.Arguments.Select((argument, i) =>
    {
        string label = call.Ordinals is { } ordinals ? Escape(call.Method.Parameters[ordinals[i]].Name) + ": " : "";
        bool mayLookGeneric = argument.Type == IrType.Bool && argument is not Reference && i < call.Arguments.Count - 1;
        return label + expressions.Print(argument).AtLeast(mayLookGeneric ? Precedence.Shift : Precedence.Assignment);
    });

    private Printed Direct(Invoke call)
    {
        IMethodSymbol method = call.Method;
        List<string> arguments = [.. Arguments(call)];
        switch (method)
        {
            case { MethodKind: MethodKind.Constructor }:
                return new($"new {method.ContainingType.Source()}({string.Join(", ", arguments)})");
            case { MethodKind: MethodKind.UserDefinedOperator or MethodKind.Conversion }:
                return UserOperator(call);
            case { AssociatedSymbol: IPropertySymbol property }:
                string owner = Receiver(call.Receiver, property, call.ConstrainedTo);
                string place = property.IsIndexer
                    ? $"{owner}[{string.Join(", ", arguments.Take(property.Parameters.Length))}]"
                    : $"{owner}.{Escape(property.Name)}";
                return arguments.Count > property.Parameters.Length
                    ? new($"{place} = {arguments[^1]}", Precedence.Assignment)
                    : new(place);
            default:
                bool namesTypes = method.IsGenericMethod && method.TypeArguments.All(target.Visibility.CanName);
                string types = namesTypes ? $"<{string.Join(", ", method.TypeArguments.Select(Symbols.Source))}>" : "";
                string callee = $"{Receiver(call.Receiver, method, call.ConstrainedTo)}.{Escape(method.Name)}";
                return new($"{callee}{types}({string.Join(", ", arguments)})");
        }
    }

    /// <summary>C# has no way to name an operator, but operands of its exact types can choose no other.</summary>
    private Printed UserOperator(Invoke call)
    {
        IMethodSymbol method = call.Method;
        Printed[] operands =
        [
            .. call.Children.Select(
                operand => expressions.Print(operand is Reference reference ? reference.Location : operand))
        ];
        bool isChecked = SyntaxFacts.IsCheckedOperator(method.Name);
        if (!method.IsStatic)
            return new(
                operands.Length == 1
                    ? operands[0].AsOperand + OperatorSymbol(method)
                    : $"{operands[0]} {OperatorSymbol(method)} {operands[1]}");
        return expressions.Checked(matters: true, isChecked, () => method switch
        {
            { MethodKind: MethodKind.Conversion } => expressions.CastTo(call.Type, operands[0]),
            { Name: WellKnownMemberNames.TrueOperatorName } =>
                new($"{operands[0].AsOperand} ? true : false", Precedence.Conditional),
            { Parameters.Length: 1 } => Printed.Prefix(OperatorSymbol(method), operands[0]),
            _ => new($"{operands[0].AsOperand} {OperatorSymbol(method)} {operands[1].AsOperand}", Precedence.OrElse),
        });
    }

    private Printed Routine(Intrinsic call)
    {
        Routine routine = call.Routine;
        string owner = routine.Host switch
        {
            Host.Op => words.Op,
            Host.Instance => expressions.Operand(call.Arguments[0]),
            Host.Number => words.Type(call.Arguments[0].Type),
            Host.Result => words.Type(call.Type),
            _ => words.Type(routine.Owner!),
        };
        List<Expr> given = [.. call.Arguments.Skip(routine.Host == Host.Instance ? 1 : 0)];
        int unlabelled = given.Count - routine.Labels.Length;
        IEnumerable<string> labelled =
            routine.Labels.Zip(given.Skip(unlabelled), (label, argument) => $"{label}: {expressions.Text(argument)}");
        string arguments = string.Join(", ", given.Take(unlabelled).Select(expressions.Text).Concat(labelled));
        IrType number = call.Kind == Kind.Real ? call.Type : IrType.Number;
        return new(routine.Form switch
        {
            Form.Property => $"{owner}.{routine.Name}",
            Form.Indexer => $"{owner}[{arguments}]",
            Form.Constructor => $"new {owner}({arguments})",
            Form.OnNumber => $"{owner}.{routine.Name}<{words.Type(number)}>({arguments})",
            _ => $"{owner}.{routine.Name}({arguments})",
        });
    }

    private string Overload(OverloadCall call)
    {
        string method = $"{Receiver(call.Receiver, call.Method)}.{Escape(call.Method.Name)}";
        return call.Annotate is null
            ? $"{method}<{words.Type(call.Type)}>({expressions.List(call.Arguments)})"
            : $"{method}({expressions.List(call.Arguments)}, {call.Annotate}: true)";
    }

    private Printed Recalled(Remembered remembered)
    {
        string work = expressions.Text(remembered.Work), call = expressions.Text(remembered.Call);
        return remembered.Type == IrType.Void
            ? new($"if (!{work}.IsRecalling) {call}", Precedence.Assignment)
            : new(
                $"{work}.IsRecalling ? {work}.Recall<{words.Type(remembered.Type)}>() : {work}.Note({call})",
                Precedence.Conditional);
    }
}
