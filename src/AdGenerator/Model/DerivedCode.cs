namespace AdGenerator.Model;

/// <summary>
/// Source text that was derived from a body. As text it compares by value, so an edit that does not reach the body
/// leaves its file cached.
/// </summary>
/// <param name="Lines">Members of the type for a method without rules, or a member of the block for a rule.</param>
/// <param name="Usings">The namespaces that they need.</param>
/// <param name="Trailer">Types for the end of the file.</param>
internal sealed record DerivedCode(
    EquatableArray<string> Lines, EquatableArray<string> Usings, EquatableArray<string> Trailer)
{
    /// <summary>
    /// The symbols that the file must define, so that it keeps the calls that the method's own file keeps.
    /// </summary>
    public EquatableArray<string> Defines { get; init; } = [];
}
