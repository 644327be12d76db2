using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>Judges whether a tagged method or its rules can reach a static array or object, whose contents its caller could change.</summary>
internal sealed class StaticReads(Bodies bodies)
{
    private readonly HashSet<IMethodSymbol> seen = new(SymbolEqualityComparer.Default);

    public bool MayHappenIn(IMethodSymbol tagged)
    {
        if (bodies.Of(tagged) is null || tagged.Tag()?.ApplicationSyntaxReference?.GetSyntax() is not AttributeSyntax tag)
            return true;
        SemanticModel model = bodies.ModelFor(tag.SyntaxTree);
        return RuleReader.References(tag, model).SelectMany(rule => RuleReader.Candidates(rule, tagged, model)).Prepend(tagged).Any(Reads);
    }

    private bool Reads(IMethodSymbol? method)
    {
        System.Runtime.CompilerServices.RuntimeHelpers.EnsureSufficientExecutionStack();
        if (method is null || !seen.Add(method.OriginalDefinition))
            return false;
        if (bodies.Of(method) is not { } body)
        {
            return !method.IsImplicitlyDeclared && method.MethodKind != MethodKind.PropertyGet
                && (method.MethodKind == MethodKind.DelegateInvoke || method.ContainingNamespace.ToDisplayString().Split('.')[0] is not ("System" or "MathNet"));
        }
        return method.IsVirtual || body.Descendants().Any(part => part switch
        {
            IFieldReferenceOperation { Field: var field } => field is { IsStatic: true, IsConst: false } && WriteFinder.CanAlias(field.Type),
            IPropertyReferenceOperation { Property: var property } => (property.IsStatic && WriteFinder.CanAlias(property.Type)) || Reads(property.GetMethod),
            IInvocationOperation call => Reads(call.TargetMethod),
            IMethodReferenceOperation reference => Reads(reference.Method),
            IObjectCreationOperation creation => Reads(creation.Constructor),
            IBinaryOperation binary => Reads(binary.OperatorMethod),
            IUnaryOperation unary => Reads(unary.OperatorMethod),
            ICompoundAssignmentOperation compound => Reads(compound.OperatorMethod),
            IConversionOperation conversion => Reads(conversion.OperatorMethod),
            _ => false,
        });
    }
}
