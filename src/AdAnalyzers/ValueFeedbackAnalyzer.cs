using System.Collections.Immutable;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace AdAnalyzers;

/// <summary>Warns where a plain value read from a variable turns back into a taped constant, which cuts its derivative unseen.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class ValueFeedbackAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [Descriptors.Of(Mistake.ValueFedBack)];

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterOperationAction(Analyze, OperationKind.PropertyReference, OperationKind.Invocation);
    }

    private static void Analyze(OperationAnalysisContext context)
    {
        (string name, IOperation? source) = context.Operation switch
        {
            IPropertyReferenceOperation { Property.Name: "Value" } property => (".Value", property.Instance),
            IInvocationOperation { TargetMethod.Name: "ToArray" or "ToMathNet" } call => ($".{call.TargetMethod.Name}()", call.Instance),
            _ => ("", null),
        };
        if (source is null || !source.Type.IsTaped() || !ReachesTape(context.Operation, new HashSet<ISymbol>(SymbolEqualityComparer.Default))
            || RecordsABlock(context.Operation))
            return;
        var finding = new Finding(Mistake.ValueFedBack, context.Operation.Syntax.GetLocation(),
            $"What {name} gives goes back into taped arithmetic as a constant, so its derivative is lost and a replay does not update it. " +
            $"Drop {name}, or use .Detach() if it should have no derivative");
        context.ReportDiagnostic(finding.ToDiagnostic());
    }

    private static bool ReachesTape(IOperation value, HashSet<ISymbol> followed) => value.Parent switch
    {
        IConversionOperation { OperatorMethod: not null } conversion when conversion.Type.IsTaped() || IsNullableScalar(conversion.Type) => !IsNewVariable(conversion),
        IArgumentOperation { Parent: IObjectCreationOperation creation } when creation.Type.IsTaped() => CarriesNumbers(value.Type) && !IsNewVariable(creation),
        IConditionalOperation conditional when conditional.Condition == value => false,
        IArrayElementReferenceOperation element when element.ArrayReference != value => false,
        IArgumentOperation { Parent: { } call } => CarriesNumbers(call.Type) && ReachesTape(call, followed),
        IBinaryOperation or IUnaryOperation or IConversionOperation or IConditionalOperation or IArrayElementReferenceOperation or IInvocationOperation
            or IPropertyReferenceOperation or ICollectionExpressionOperation or IArrayCreationOperation =>
            CarriesNumbers(value.Parent.Type) && ReachesTape(value.Parent, followed),
        IArrayInitializerOperation initializer => ReachesTape(initializer, followed),
        IVariableInitializerOperation { Parent: IVariableDeclaratorOperation declarator } => LocalReachesTape(declarator.Symbol, value, followed),
        IAssignmentOperation { Target: ILocalReferenceOperation local } assignment when assignment.Value == value => LocalReachesTape(local.Local, value, followed),
        ICompoundAssignmentOperation assignment => assignment.Value == value && assignment.Target.Type.IsTaped(),
        _ => false,
    };

    private static bool LocalReachesTape(ILocalSymbol local, IOperation from, HashSet<ISymbol> followed)
    {
        return followed.Add(local)
            && BodyOf(from).Descendants().Any(use => use is ILocalReferenceOperation reference && reference.Local.SameAs(local)
                && RecordedLambdaOf(use) == RecordedLambdaOf(from) && ReachesTape(use, followed));
    }

    /// <summary>A lambda passed to <c>Record</c> has a tape of its own, for which values from outside are plain data.</summary>
    private static IOperation? RecordedLambdaOf(IOperation? operation) => operation switch
    {
        null => null,
        IDelegateCreationOperation { Parent.Parent: IInvocationOperation { TargetMethod: { Name: "Record", ContainingType: var type } } }
            when type.Is("AdGen", "ReducedFunctional") || type.Is("AdGen", "ReducedFunction") => operation,
        _ => RecordedLambdaOf(operation.Parent),
    };

    /// <summary>The overload of a hand-written block computes on plain values by design, and the block supplies the derivative.</summary>
    private static bool RecordsABlock(IOperation operation) => BodyOf(operation).Descendants()
        .Any(other => other is IInvocationOperation { TargetMethod: { Name: "AddOutput" } method } && method.ContainingType.Is("AdGen", "Block"));

    private static IOperation BodyOf(IOperation operation)
    {
        while (operation.Parent is not null)
            operation = operation.Parent;
        return operation;
    }

    private static bool IsNullableScalar(ITypeSymbol? type) =>
        type is INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T, TypeArguments: [{ } inner] } && inner.IsTaped();

    /// <summary>Starting a new input from an old value is what the way out is for.</summary>
    private static bool IsNewVariable(IOperation constant) =>
        constant.Parent is IArgumentOperation { Parent: IInvocationOperation { TargetMethod: { Name: "Variable" } method } } && method.ContainingType.Is("AdGen", "Tape");

    /// <summary>Integers, flags and text have no derivative to lose.</summary>
    private static bool CarriesNumbers(ITypeSymbol? type) => type is not null && !type.IsTaped()
        && (type.Parts().Any(part => part.SpecialType is SpecialType.System_Double or SpecialType.System_Single) || type.IsMathNet("Vector") || type.IsMathNet("Matrix"));
}
