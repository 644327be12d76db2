using AdGenerator.Model;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdGenerator.Lowering;

/// <summary>What lowering needs to know of the place that the generated code goes to.</summary>
internal sealed record Setting(
    IMethodSymbol Tagged, Bodies Bodies, Container Container, bool AllowsShortNames, IEnumerable<string> TakenNames)
{
    public Visibility Visibility { get; } = new(Bodies.Compilation, Tagged.ContainingType);

    /// <summary>The names that generated code must leave alone.</summary>
    public IEnumerable<string> ReservedNames => [.. TakenNames, .. Container.TypeParameters, .. PrimaryParameters];

    private IEnumerable<string> PrimaryParameters => Tagged.ContainingType.InstanceConstructors
        .Where(constructor => constructor.Declaration() is TypeDeclarationSyntax)
        .SelectMany(constructor => constructor.Parameters)
        .Select(parameter => parameter.Name);
}
