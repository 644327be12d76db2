using AdGenerator.Model;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Reading;

/// <summary>
/// Follows one object through one body, by looking at what happens to each expression that refers to it. A write counts
/// as certain only through names that refer to nothing else. Whatever is not understood counts as a possible write.
/// </summary>
internal sealed class AliasTracker(WriteFinder finder, IMethodSymbol method, IOperation body)
{
    private readonly List<IOperation> operations = [.. body.Descendants()];
    private readonly HashSet<ISymbol> names = new(SymbolEqualityComparer.Default);
    private Access access = Access.Read;
    private bool returns;

    /// <param name="parameter">The parameter or local that holds the object, or null for <c>this</c>.</param>
    public Effect Follow(ISymbol? parameter)
    {
        if (parameter is not null)
        {
            FollowName(parameter, isCertain: true, bindings: 0);
        }
        else
        {
            foreach (IOperation operation in operations)
            {
                // A method reaches the parameters of a primary constructor through its receiver.
                if (operation is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance })
                    Use(operation, isCertain: true);
                else if (operation is IParameterReferenceOperation { Parameter.ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } })
                    UseLocation(operation, isCertain: true);
            }
        }
        return new Effect(access, returns);
    }

    private static ISymbol? NameIn(IOperation operation) => operation switch
    {
        ILocalReferenceOperation local => local.Local,
        IParameterReferenceOperation parameter => parameter.Parameter,
        IDeclarationExpressionOperation declaration => NameIn(declaration.Expression),
        _ => null,
    };

    public static bool IsAssigned(IOperation operation) => operation.Parent switch
    {
        IAssignmentOperation assignment => assignment.Target == operation,
        IIncrementOrDecrementOperation or IArgumentOperation { Parameter.RefKind: RefKind.Out } => true,
        ITupleOperation or IDeclarationExpressionOperation => IsAssigned(operation.Parent),
        _ => false,
    };

    private static bool IsReference(ISymbol name) =>
        name is ILocalSymbol { RefKind: RefKind.Ref } or IParameterSymbol { RefKind: RefKind.Ref or RefKind.Out };

    private void Note(Access found, bool isCertain = true) =>
        access = (Access)Math.Max((int)access, (int)(found == Access.Written && !isCertain ? Access.Unproven : found));

    private void FollowName(ISymbol name, bool isCertain, int bindings)
    {
        finder.Cancellation.ThrowIfCancellationRequested();
        if (!names.Add(name))
            return;
        List<IOperation> uses =
        [
            .. operations.Where(
                operation => operation is not IDeclarationExpressionOperation && name.SameAs(NameIn(operation)))
        ];
        if (IsReference(name))
        {
            uses.ForEach(use => UseLocation(use, isCertain));
            return;
        }
        bool isRebound = uses.Count(IsAssigned) > bindings || (bindings > 0 && operations.Any(
            operation =>
                operation is IVariableDeclaratorOperation { Initializer: not null } declarator
                    && declarator.Symbol.SameAs(name)));
        foreach (IOperation use in uses.Where(use => !IsAssigned(use)))
            Use(use, isCertain && !isRebound);
    }

    /// <summary>The operation is a variable, element or member that is part of the object.</summary>
    private void UseLocation(IOperation location, bool isCertain)
    {
        switch (location.Parent)
        {
            case var _ when IsAssigned(location):
                Note(Access.Written, isCertain);
                break;
            case IArgumentOperation { Parameter.RefKind: RefKind.Ref } argument:
                Pass(argument, isCertain);
                break;
            case IVariableInitializerOperation { Parent: IVariableDeclaratorOperation { Symbol: { RefKind: RefKind.Ref } local } }:
                FollowName(local, isCertain, bindings: 0);
                break;
            case IAddressOfOperation or ISimpleAssignmentOperation { IsRef: true }
                or IConditionalOperation { IsRef: true }:
            case IReturnOperation when method.ReturnsByRef:
                Note(Access.Unproven);
                break;
            case IFieldReferenceOperation or IPropertyReferenceOperation
                or IInvocationOperation when location.Type is { IsValueType: true, SpecialType: SpecialType.None }:
            case var _ when WriteFinder.CanAlias(location.Type):
                Use(location, isCertain);
                break;
        }
    }

    /// <summary>The operation's value refers to the object.</summary>
    private void Use(IOperation value, bool isCertain)
    {
        switch (value.Parent)
        {
            case IArrayElementReferenceOperation { Indices: [{ Type.Name: "Range" }] } copy when !WriteFinder.CanAlias(
                (copy.Type as IArrayTypeSymbol)?.ElementType):
                break;
            case IArrayElementReferenceOperation or IFieldReferenceOperation or IPropertyReferenceOperation
                or IImplicitIndexerReferenceOperation:
                UseLocation(value.Parent, isCertain);
                break;
            case IArgumentOperation argument:
                Pass(argument, isCertain);
                break;
            case IInvocationOperation call:
                Apply(finder.EffectOn(call.TargetMethod, null), call, isCertain);
                break;
            case IBinaryOperation { OperatorMethod: { } operatorMethod } binary:
                Apply(
                    finder.EffectOn(operatorMethod, operatorMethod.Parameters[binary.LeftOperand == value ? 0 : 1]),
                    binary,
                    isCertain);
                break;
            case IUnaryOperation { OperatorMethod: { } operatorMethod } unary:
                Apply(finder.EffectOn(operatorMethod, operatorMethod.Parameters[0]), unary, isCertain);
                break;
            case ICompoundAssignmentOperation { OperatorMethod: { Parameters.Length: 2 } operatorMethod } compound:
                Apply(finder.EffectOn(operatorMethod, operatorMethod.Parameters[1]), compound, isCertain);
                break;
            case IConversionOperation or IConditionalOperation or ICoalesceOperation or IParenthesizedOperation:
                if (WriteFinder.CanAlias(value.Parent.Type))
                    Use(value.Parent, isCertain);
                break;
            case ISwitchExpressionArmOperation { Parent: { } choice }:
                Use(choice, isCertain);
                break;
            case ITupleOperation or IArrayInitializerOperation or IArrayCreationOperation
                or ICollectionExpressionOperation:
                Use(value.Parent, isCertain: false);
                break;
            case IConditionalAccessOperation conditional when conditional.Operation == value:
                Use(
                    conditional.WhenNotNull
                        .DescendantsAndSelf()
                        .First(operation => operation is IConditionalAccessInstanceOperation),
                    isCertain);
                break;
            case IVariableInitializerOperation { Parent: IVariableDeclaratorOperation declarator }:
                FollowName(declarator.Symbol, isCertain, bindings: 0);
                break;
            case IAssignmentOperation assignment when assignment is not ICompoundAssignmentOperation:
                Store(assignment.Target, isCertain);
                Use(assignment, isCertain);
                break;
            case IForEachLoopOperation loop:
                foreach (ILocalSymbol local in loop.Locals.Where(
                    local => local.RefKind == RefKind.Ref || WriteFinder.CanAlias(local.Type)))
                    FollowName(local, isCertain, bindings: 0);
                break;
            case IReturnOperation when !IsInNestedFunction(value):
                returns = true;
                break;
            case ISpreadOperation spread when !WriteFinder.CanAlias(spread.ElementType):
            case IIsPatternOperation test when !test.Pattern.DescendantsAndSelf().Any(DeclaresAlias):
            case IBinaryOperation or IInterpolationOperation or INameOfOperation or IExpressionStatementOperation
                or IIsTypeOperation:
                break;
            default:
                Note(Access.Unproven);
                break;
        }
    }

    private static bool DeclaresAlias(IOperation pattern) => pattern
        is IRecursivePatternOperation { DeclaredSymbol: not null } or IListPatternOperation { DeclaredSymbol: not null }
        || (pattern is IDeclarationPatternOperation { DeclaredSymbol: ILocalSymbol local }
            && WriteFinder.CanAlias(local.Type));

    private void Store(IOperation target, bool isCertain)
    {
        if (target is ITupleOperation or IDeclarationExpressionOperation { Expression: ITupleOperation })
        {
            foreach (IOperation part in target.ChildOperations.Where(part => WriteFinder.CanAlias(part.Type)))
                Store(part, isCertain: false);
        }
        else if (NameIn(target) is { } name && !IsReference(name))
        {
            FollowName(name, isCertain, bindings: 1);
        }
        else if (method.MethodKind == MethodKind.Constructor
            && target is IMemberReferenceOperation { Instance: IInstanceReferenceOperation })
        {
            returns = true;
        }
        else if (target is not IDiscardOperation)
        {
            Note(Access.Unproven);
        }
    }

    private void Pass(IArgumentOperation argument, bool isCertain)
    {
        if (argument is
            {
                Parent: IInvocationOperation or IObjectCreationOperation,
                Parameter: { ContainingSymbol: IMethodSymbol callee } parameter
            })
            Apply(finder.EffectOn(callee, parameter), argument.Parent, isCertain);
        else
            Note(Access.Unproven);
    }

    private void Apply(Effect effect, IOperation call, bool isCertain)
    {
        Note(effect.Access, isCertain);
        // A library's view is the object itself. What the user's code returns may only contain it, or be something
        // else.
        bool isView = call is IInvocationOperation { TargetMethod.DeclaringSyntaxReferences.Length: 0 };
        if (effect.Returns && call is IInvocationOperation { TargetMethod.ReturnsByRef: true })
            UseLocation(call, isCertain && isView);
        else if (effect.Returns && WriteFinder.CanAlias(call.Type))
            Use(call, isCertain && isView);
    }

    private bool IsInNestedFunction(IOperation operation)
    {
        for (IOperation? outer = operation; outer is not null && outer != body; outer = outer.Parent)
        {
            if (outer is IAnonymousFunctionOperation or ILocalFunctionOperation)
                return true;
        }
        return false;
    }
}
