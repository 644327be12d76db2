using AdGenerator.Ir;
using AdGenerator.Model;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

// Code that no derivative flows through is copied, with its names rewritten to mean the same in the generated file.
internal sealed partial class Lowerer
{
    /// <summary>Set inside a throw, where a message may show active values.</summary>
    private bool showsValues;

    /// <summary>The helpers' parameters that hold an object from outside the method, such as a random generator.</summary>
    private readonly HashSet<Variable> lentObjects = [];

    private static bool IsInLambda(IOperation operation, IOperation within)
    {
        for (IOperation? outer = operation; outer is not null && outer != within.Parent; outer = outer.Parent)
        {
            if (outer is IAnonymousFunctionOperation)
                return true;
        }
        return false;
    }

    private bool IsAccessible(ISymbol symbol) => bodies.Compilation.IsSymbolAccessibleWithin(symbol, container);

    private bool MentionsActive(IOperation operation) => operation switch
    {
        ILocalReferenceOperation local => IsActive(local.Local),
        IParameterReferenceOperation parameter => IsCaptured(parameter.Parameter) ? frame.This is not (null or Plain) : IsActive(parameter.Parameter),
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } => frame.This is not (null or Plain),
        IInvocationOperation { TargetMethod.MethodKind: MethodKind.LocalFunction } or IMethodReferenceOperation { Method.MethodKind: MethodKind.LocalFunction } => true,
        _ => false,
    };

    /// <summary>Whether the operation can be copied as it stands.</summary>
    private bool IsPassive(IOperation operation) => operation.ConstantValue.HasValue || !operation.DescendantsAndSelf().Any(part =>
        part.Parent is not INameOfOperation && (MentionsActive(part) || (NeedsStatements(part, operation) && !IsInLambda(part, operation))));

    private bool NeedsStatements(IOperation part, IOperation whole) => part switch
    {
        IAssignmentOperation { Target: ILocalReferenceOperation or IParameterReferenceOperation } or IDeconstructionAssignmentOperation => true,
        IIncrementOrDecrementOperation { Target: ILocalReferenceOperation or IParameterReferenceOperation } => true,
        IDeclarationPatternOperation { DeclaredSymbol: not null } or IRecursivePatternOperation { DeclaredSymbol: not null } => true,
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ImplicitReceiver } => !whole.DescendantsAndSelf().Any(other => other is IObjectOrCollectionInitializerOperation),
        IInvocationOperation call => !IsAccessible(call.TargetMethod),
        IPropertyReferenceOperation property => !IsAccessible(property.Property) && FieldBehind(property.Property) is null,
        IObjectCreationOperation { Constructor: { } constructor } => !IsAccessible(constructor),
        _ => false,
    };

    /// <summary>Whether it is a parameter of a primary constructor, used as a field.</summary>
    private bool IsCaptured(IParameterSymbol parameter) => parameter.ContainingSymbol is IMethodSymbol { MethodKind: MethodKind.Constructor } && frame.OwnerOf(parameter) is null;

    private static IFieldSymbol? FieldBehind(ISymbol member) => member as IFieldSymbol ?? member.ContainingType.GetMembers().OfType<IFieldSymbol>()
        .FirstOrDefault(field => field.IsImplicitlyDeclared && (field.AssociatedSymbol.SameAs(member) || (member is IParameterSymbol && field.Name == $"<{member.Name}>P")));

    /// <summary>Copies an operation, after lowering those of its parts that cannot be copied. They must turn out plain.</summary>
    private Plain Copy(IOperation operation)
    {
        ITypeSymbol type = operation.Type ?? bodies.Compilation.GetSpecialType(SpecialType.System_Object);
        if (operation.ConstantValue.HasValue)
            return Literal(operation.ConstantValue.Value, type);
        if (operation is IDefaultValueOperation || (operation is IConversionOperation { Operand: IDefaultValueOperation }))
            return Literal(null, type);
        if (Effects.VariableIn(operation) is { } symbol && operation is not IMemberReferenceOperation && !(symbol is IParameterSymbol captured && IsCaptured(captured)))
            return (Plain)ValueOf(symbol, operation.Syntax);
        if (operation is IInstanceReferenceOperation)
            return (Plain)frame.This!;
        if (operation is IArrayCreationOperation { IsImplicit: true } or ICollectionExpressionOperation { IsImplicit: true })
            return CopyParams(operation);

        Dictionary<SyntaxNode, Expr> lowered = [];
        LowerParts(operation, operation, lowered);
        Code code = Text(operation, lowered) with { Type = type.SpecialType == SpecialType.System_Void ? "void" : TypeText(type, operation.Syntax) };
        if (operation is IConversionOperation { IsImplicit: true } || operation.Syntax is StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax
            or ImplicitObjectCreationExpressionSyntax or CollectionExpressionSyntax)
        {
            code = code with { Text = $"({code.Type})({code.Text})", IsPrimary = false };
        }
        if (operation.Syntax is InitializerExpressionSyntax)
            code = code with { Text = $"new {code.Type} {code.Text}", IsPrimary = false };
        code = Remembered(code, operation);
        bool isLocation = Effects.IsChanged(operation) || operation.Parent is IVariableInitializerOperation { Parent: IVariableDeclaratorOperation { Symbol.IsRef: true } };
        return new Plain(type, code.Purity <= Purity.ReadsHeap || isLocation || code.Type == "void" || operation.Parent is IExpressionStatementOperation ? code : Hold(code, "value"));
    }

    private Plain CopyParams(IOperation array)
    {
        IEnumerable<IOperation> elements = array is ICollectionExpressionOperation collection ? collection.Elements : ((IArrayCreationOperation)array).Initializer!.ElementValues;
        Expr[] parts = [.. LowerInOrder(elements).Select(element => PlainExpr(element, array))];
        string type = TypeText(array.Type!, array.Syntax);
        return new Plain(array.Type!, Hold(Code.Of(Kind.Plain, type, $"({type})([{string.Join(", ", parts.Select(_ => "$"))}])", parts) with { Purity = Purity.Once }));
    }

    private static Plain Literal(object? value, ITypeSymbol type)
    {
        string text = Literals.Of(value, type), name = type.Source();
        if (value is null)
            return new Plain(type, new Code(Kind.Plain, name, $"default({name})", []) { IsPrimary = true });
        bool hasItsType = value is int or bool or double or string or char or float or decimal && type.SpecialType is not (SpecialType.None or SpecialType.System_Object);
        return new Plain(type, new Code(Kind.Plain, name, hasItsType ? text : $"({name})({text})", []) { IsPrimary = hasItsType && text[0] != '-' });
    }

    private void LowerParts(IOperation operation, IOperation whole, Dictionary<SyntaxNode, Expr> lowered)
    {
        foreach (IOperation child in operation.ChildOperations.Where(child => !IsPassive(child)))
        {
            if (child is IDelegateCreationOperation or IAnonymousFunctionOperation)
                throw Refuse(child, "A lambda or delegate cannot use an active value or a local function here. Write a loop, or call a local function directly");
            if (operation is IConditionalAccessOperation or ICoalesceOperation && child != operation.ChildOperations.First())
                throw Unsupported(whole);
            if (child.Type is null || child.Syntax == whole.Syntax || child is IArgumentOperation or IObjectOrCollectionInitializerOperation or IConversionOperation { IsImplicit: true }
                or IInterpolatedStringHandlerCreationOperation
                || operation is IObjectOrCollectionInitializerOperation or IInterpolatedStringHandlerCreationOperation or IInterpolatedStringAppendOperation)
            {
                LowerParts(child, whole, lowered);
                continue;
            }
            if (child is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ImplicitReceiver })
                continue;
            lowered[child.Syntax] = Lower(child) switch
            {
                Plain plain => Effects.IsChanged(child) ? plain.Expr : Hold(plain.Expr),
                Real real when showsValues => Code.Of(Kind.Plain, "double", $"{words.Op}.Value($)", real.Expr),
                Flat flat when showsValues => Code.Of(Kind.Plain, "string", "#.IsNull ? null : \"an array\"", flat.Cells),
                _ => throw Escapes(child, whole),
            };
        }
    }

    private static RefusalException Escapes(IOperation value, IOperation into) => Refuse(value, into switch
    {
        IInvocationOperation { TargetMethod.MethodKind: MethodKind.DelegateInvoke } => "An active value is passed to a delegate, which the generator cannot see into. Call a method directly, or write a rule",
        IInvocationOperation { TargetMethod: { Name: "Select" or "Zip", ContainingType.Name: "Enumerable" } } => "A query over active values must be carried out where it is written. End it with ToArray, Sum, Min, Max or Average",
        IInvocationOperation call => $"An active value is passed to '{call.TargetMethod.Name}', which the generator cannot see into. Write it out with arrays and loops, call it from a tagged method that has a rule, or mark the input [Constant]",
        IObjectCreationOperation => $"An active value is stored in a '{into.Type?.Brief()}', which is not a struct, tuple or immutable record of this project. Use one of those, or an array",
        _ => $"An active value is used in '{Shortened(into.Syntax)}', which the generator cannot differentiate. Write it another way, or mark the input [Constant]",
    });

    /// <summary>A block's sweeps get the result of a call with side effects from its memory, unless the call may change something local as well.</summary>
    private Code Remembered(Code code, IOperation operation)
    {
        bool isSelfContained = code is { Purity: Purity.Effects, Writes.Count: 0 } && operation is not IAssignmentOperation && !Effects.IsChanged(operation)
            && !operation.DescendantsAndSelf().Any(part => part.Parent is IArgumentOperation && WriteFinder.CanAlias(part.Type) && part.Type!.ElementType() is not null)
            && operation.DescendantsAndSelf().OfType<IInvocationOperation>().All(call => !call.TargetMethod.ReturnsVoid || call.TargetMethod.IsStatic && call.TargetMethod.DeclaringSyntaxReferences.IsEmpty)
            && code.Variables.All(variable => variable.StackSuffix is not null || variable.IsParameter || lentObjects.Contains(variable));
        if (!isSelfContained || !effects.SawUnknownCall)
            return code;
        return code.Type == "void" ? code with { Text = $"if (!{words.Work}.IsRecalling) {code.Text}" }
            : operation.Type!.IsUnmanagedType && !operation.Type.IsRefLikeType && operation.Parent is not IExpressionStatementOperation
                ? code with { Text = $"{words.Work}.IsRecalling ? {words.Work}.Recall<{code.Type}>() : {words.Work}.Note({code.Text})", IsPrimary = false }
                : code;
    }

    private Code Text(IOperation operation, Dictionary<SyntaxNode, Expr> lowered)
    {
        var writer = new SourceWriter(this, operation.SemanticModel!, operation.Syntax, lowered);
        List<Variable> writes = [];
        foreach (IOperation location in operation.DescendantsAndSelf().Where(part => part != operation && Effects.IsChanged(part)))
        {
            if (Effects.VariableIn(location) is not { } symbol || writer.IsInner(symbol) || frame.OwnerOf(symbol) is null || location.Parent is IIncrementOrDecrementOperation or IAssignmentOperation && lowered.ContainsKey(location.Parent.Syntax))
                continue;
            foreach (Variable variable in ValueOf(symbol, location.Syntax).Leaves.OfType<Read>().Select(read => read.Variable).Where(writer.Parts.SelectMany(part => part.Variables).Contains))
            {
                writes.Add(variable);
                variable.IsVolatile |= IsInLambda(location, operation);
            }
        }
        foreach (IOperation use in operation.Descendants().Where(part => IsInLambda(part, operation)))
        {
            if (Effects.VariableIn(use) is { } symbol && !writer.IsInner(symbol) && frame.OwnerOf(symbol) is not null)
                ValueOf(symbol, use.Syntax).Leaves.SelectMany(leaf => leaf.Variables).ToList().ForEach(variable => variable.IsCaptured = true);
        }
        Purity purity = effects.Of(operation, lowered.ContainsKey);
        // In an inlined method of a struct, a change to the instance is one to the caller's variable.
        if (purity == Purity.Effects && frame.This is Plain { Type.IsValueType: true } self)
            writes.AddRange(self.Expr.Variables.Where(variable => variable.StackSuffix is null).Intersect(writer.Parts.SelectMany(part => part.Variables)));
        return new Code(Kind.Plain, "void", writer.ToString(), writer.Parts)
        {
            Purity = purity,
            Writes = writes,
            IsPrimary = operation.Syntax is SimpleNameSyntax or MemberAccessExpressionSyntax or InvocationExpressionSyntax or ElementAccessExpressionSyntax or ParenthesizedExpressionSyntax,
        };
    }

    /// <summary>A field or auto-property of a plain object, or a static one.</summary>
    private Plain Member(Plain? owner, ISymbol member, IOperation at) => new(
        FieldBehind(member)?.Type ?? ((IPropertySymbol)member).Type,
        MemberCode(owner?.Expr, member is IFieldSymbol { IsImplicitlyDeclared: true, AssociatedSymbol: IPropertySymbol property } ? property : member, at.Syntax));

    private Code MemberCode(Expr? owner, ISymbol member, SyntaxNode at)
    {
        string name = Identifiers.Escape(member.Name);
        IFieldSymbol? field = member is IMethodSymbol ? null : FieldBehind(member);
        string type = field is null ? "" : TypeText(field.Type, at);
        Purity purity = member.ContainingType.IsValueType && !member.IsStatic ? Purity.Pure : Purity.ReadsHeap;
        if (member is not IParameterSymbol && !member.Name.StartsWith("<", StringComparison.Ordinal) && IsAccessible(member))
            return Code.Of(Kind.Plain, type, owner is null ? $"{TypeText(member.ContainingType, at)}.{name}" : $"#.{name}", owner is null ? [] : [owner]) with { Purity = purity };
        if (field is null || field.ContainingType.IsGenericType || field.ContainingType.SelfAndOuter().Any(outer => outer.DeclaredAccessibility is not (Accessibility.Public or Accessibility.Internal)))
            throw new RefusalException(at, $"The generated code cannot reach '{member.ContainingType.Name}.{member.Name}' from '{container.Name}'. Make it internal");

        const string Services = "global::System.Runtime.CompilerServices";
        string accessor = new([.. $"{field.ContainingType.ToDisplayString()}_{field.MemberName()}".Select(c => char.IsLetterOrDigit(c) ? c : '_')]);
        string fullName = string.Join("+", field.ContainingType.SelfAndOuter().Reverse().Select(outer => outer.MetadataName));
        string qualified = field.ContainingNamespace.IsGlobalNamespace ? fullName : $"{field.ContainingNamespace.ToDisplayString().Replace("@", "")}.{fullName}";
        string parameter = field.IsStatic ? $"[{Services}.UnsafeAccessorType(\"{qualified}\")] object? owner" : $"{(field.ContainingType.IsValueType ? "in " : "")}{field.ContainingType.Source()} owner";
        program.Accessors[accessor] = $"[{Services}.UnsafeAccessor({Services}.UnsafeAccessorKind.{(field.IsStatic ? "Static" : "")}Field, Name = \"{field.Name}\")] internal static extern ref {type} {accessor}({parameter});";
        return Code.Of(Kind.Plain, type, $"{program.AccessorClass}.{accessor}({(owner is null ? "null" : "$")})", owner is null ? [] : [owner]) with { Purity = purity };
    }
}
