using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Tests.Language;

/// <summary>
/// Nothing is accepted by default: a kind of operation that a newer Roslyn adds fails here until it is given a case.
/// </summary>
[Parallelizable]
public class OperationKindTests
{
    private static readonly Corpus Cases = new([.. HandledKinds.Cases, .. RefusedKinds.Cases]);

    // These stand in the declarations that a body uses, and not in the body.
    private static readonly OperationKind[] OutsideBodies =
    [
        OperationKind.ConstructorBody,
        OperationKind.FieldInitializer,
        OperationKind.PropertyInitializer,
        OperationKind.ParameterInitializer,
    ];

    // Some kinds have two names.
    private static IEnumerable<OperationKind> Kinds => Enum.GetValues<OperationKind>().Distinct();

    [TestCaseSource(nameof(Cases))]
    public void Holds(string name) => Cases.Check(name);

    [TestCaseSource(nameof(Kinds))]
    public void IsHandledOrRefusedOrImpossible(OperationKind kind)
    {
        Case[] showing = [.. Cases.Cases.Where(item => item.Shows?.Contains(kind) == true)];
        if (ImpossibleKinds.Reasons.TryGetValue(kind, out string? reason))
        {
            Assert.That(Cases.Cases.Where(item => Contains(item, kind)).Select(item => item.Name), Is.Empty, reason);
            return;
        }
        Assert.That(
            showing,
            Has.Length.EqualTo(1),
            $"{kind} needs one case, handled or refused, or a reason why it cannot occur.");
        Assert.That(Contains(showing[0], kind), $"The case {showing[0].Name} has no operation of the kind {kind}.");
    }

    private static bool Contains(Case item, OperationKind kind)
    {
        CompiledCase compiled = Cases.Compiled(item.Name);
        SyntaxNode file = compiled.UserFile.GetRoot();
        MethodDeclarationSyntax tagged = file.DescendantNodes().OfType<MethodDeclarationSyntax>()
            .Single(method => method.Identifier.Text == "F");
        // The tag on F is left out, or it would count as an attribute in every body.
        IEnumerable<SyntaxNode> roots = OutsideBodies.Contains(kind)
            ? file.DescendantNodes()
            : [tagged, .. tagged.Body!.DescendantNodes().OfType<AttributeSyntax>()];
        return roots.SelectMany(node => compiled.Model.GetOperation(node).DescendantsAndSelf())
            .Any(operation => operation.Kind == kind);
    }
}
