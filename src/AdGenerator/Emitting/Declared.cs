namespace AdGenerator.Emitting;

/// <summary>A parameter of a generated method, as source text.</summary>
/// <param name="Modifier">Empty, or a keyword and a space.</param>
/// <param name="Type">Its type.</param>
/// <param name="Name">Its name, escaped.</param>
internal sealed record Declared(string Modifier, string Type, string Name)
{
    /// <summary>If it is a span, the type of its elements.</summary>
    public string? Element { get; init; }

    public override string ToString() => $"{Modifier}{Type} {Name}";
}
