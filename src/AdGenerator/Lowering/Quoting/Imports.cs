using AdGenerator.Reading;

namespace AdGenerator.Lowering;

/// <summary>
/// Brings into the generated file the extension members that C# calls without a name that could be qualified, as in a
/// query.
/// </summary>
internal sealed class Imports(Setting setting, Directives directives)
{
    /// <summary>Refuses the member if another could be chosen there.</summary>
    public void Require(ISymbol? member, SyntaxNode at)
    {
        INamedTypeSymbol? owner = member switch
        {
            { ContainingType: { IsExtension: true } block } => block.ContainingType,
            IMethodSymbol { IsExtensionMethod: true } => member.ContainingType,
            _ => null,
        };
        if (owner is null)
            return;
        if (!setting.Visibility.CanName(owner) || !setting.Visibility.CanUse(member!, null))
            throw Refusals.Unreachable(member!, setting.Visibility.Container, at);
        if (at.SyntaxTree != setting.Tagged.Where().SourceTree || !IsInTaggedType(at))
            RequireNoRival(member!.Name, owner, at);
        directives.Imports.Add(owner.Source());
    }

    private bool IsInTaggedType(SyntaxNode at) => setting.Tagged.Declaration()!.Parent!.Span.Contains(at.Span);

    /// <summary>The extensions in the namespaces around the tagged method win over any that are imported.</summary>
    private void RequireNoRival(string name, INamedTypeSymbol owner, SyntaxNode at)
    {
        for (INamespaceSymbol? space =
            setting.Tagged.ContainingNamespace; space is not null; space = space.ContainingNamespace)
        {
            INamedTypeSymbol? rival =
                space.GetTypeMembers().FirstOrDefault(type => type.IsStatic && !type.SameAs(owner) && Extends(type));
            if (rival is not null)
            {
                throw new RefusalException(
                    at,
                    $"In the generated code, '{owner.Name}.{name}' could be mistaken for '{rival.Name}.{name}'. " +
                        "Call it as a static method, or move this code to a method that takes no active value");
            }
        }

        bool Extends(INamedTypeSymbol type) =>
            type.GetMembers(name).Any(member => member is IMethodSymbol { IsExtensionMethod: true })
                || type.GetTypeMembers().Any(block => block.IsExtension && !block.GetMembers(name).IsEmpty);
    }
}
