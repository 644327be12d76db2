namespace AdGenerator.Tests.Surroundings;

internal enum HoleRole
{
    Symbol,
    Statements,
    Variable,
    LastingDeclaration,
    InnerDeclaration,
}

/// <summary>Which variables the code in a hole must leave alone.</summary>
internal enum Restriction
{
    None,

    /// <summary>Code that no active value may enter, such as a try block.</summary>
    Plain,

    /// <summary>
    /// A local function, or the lambda of a query over active values. C# lets neither capture a reference or a span.
    /// </summary>
    Inline,

    /// <summary>Any other lambda, to which both restrictions apply.</summary>
    Captured,
}

/// <summary>A gap in a <see cref="Production"/>. Its name is that of a symbol, or of a kind of variable.</summary>
internal sealed record Hole(HoleRole Role, string Name, string Spelling, Restriction Restriction)
{
    public bool SeesInnerDeclarations =>
        Role == HoleRole.Statements || Restriction is Restriction.Inline or Restriction.Captured;
}
