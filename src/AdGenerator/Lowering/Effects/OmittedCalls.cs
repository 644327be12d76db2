using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// The calls that C# leaves out, together with their arguments: of conditional methods, and of partial ones without a
/// body.
/// </summary>
internal sealed class OmittedCalls(Directives directives)
{
    /// <summary>If it is made, the generated file is told to keep it as well.</summary>
    public bool IsOmitted(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        bool isUnimplemented = method is { IsPartialDefinition: true, PartialImplementationPart: null };
        if (isUnimplemented && method is { IsExtern: false, ReturnsVoid: true })
            return true;
        if (!method.IsConditional)
            return false;
        string? defined = Conditions(method).FirstOrDefault(symbol => IsDefined(symbol, call.Syntax.SyntaxTree));
        if (defined is not null)
            directives.Defines.Add(defined);
        return defined is null;
    }

    private static IEnumerable<string> Conditions(IMethodSymbol? method) => method is null ? [] : method.GetAttributes()
        .Where(attribute => attribute.AttributeClass.Is("System.Diagnostics", "ConditionalAttribute"))
        .Select(attribute => attribute.ConstructorArguments.FirstOrDefault().Value)
        .OfType<string>()
        .Concat(Conditions(method.OverriddenMethod));

    private static bool IsDefined(string symbol, SyntaxTree tree)
    {
        bool isDefined = tree.Options.PreprocessorSymbolNames.Contains(symbol);
        foreach (SyntaxTrivia trivia in tree.GetRoot().GetLeadingTrivia())
        {
            isDefined = trivia.GetStructure() switch
            {
                DefineDirectiveTriviaSyntax { IsActive: true } define when define.Name.ValueText == symbol => true,
                UndefDirectiveTriviaSyntax { IsActive: true } undefine when undefine.Name.ValueText == symbol => false,
                _ => isDefined,
            };
        }
        return isDefined && SyntaxFacts.IsValidIdentifier(symbol);
    }
}
