using System.Text.RegularExpressions;

namespace AdGenerator.Tests.Surroundings;

/// <summary>One way to write a symbol of the grammar: C# text with holes.</summary>
/// <remarks>
/// <list type="table">
/// <item><c>@Int</c>, with a capital, is any production of that symbol, or statements if the symbol is a block or a
/// body.</item>
/// <item><c>@Plain:Int</c> is the same under a <see cref="Restriction"/>.</item>
/// <item><c>@vec</c> is a variable in scope of that <see cref="VariableKind"/>.</item>
/// <item><c>#vec</c> declares a variable for the statements that follow.</item>
/// <item><c>$vec</c> declares one for the blocks and lambdas of this production.</item>
/// </list>
/// Variables that are spelled alike within a production are the same one. A final digit tells two of a kind apart.
/// </remarks>
internal sealed partial class Production(string symbol, string template, int weight = 1)
{
    public string Symbol => symbol;

    public int Weight => weight;

    public Hole[] Holes { get; } = [.. HolePattern().Matches(template).Select(ReadHole)];

    /// <summary>Replaces the holes from left to right.</summary>
    public string Fill(Func<Hole, string> write)
    {
        int next = 0;
        return HolePattern().Replace(template, _ => write(Holes[next++]));
    }

    private static Hole ReadHole(Match match)
    {
        string name = match.Groups["name"].Value;
        HoleRole role = match.Value[0] switch
        {
            '#' => HoleRole.LastingDeclaration,
            '$' => HoleRole.InnerDeclaration,
            _ when char.IsLower(name[0]) => HoleRole.Variable,
            _ when name is "Block" or "LoopBlock" or "Body" or "LargeBody" => HoleRole.Statements,
            _ => HoleRole.Symbol,
        };
        Group restriction = match.Groups["restriction"];
        return new Hole(
            role,
            name,
            match.Value,
            restriction.Success ? Enum.Parse<Restriction>(restriction.Value) : Restriction.None);
    }

    [GeneratedRegex(@"[@#$](?:(?<restriction>Plain|Inline|Captured):)?(?<name>[A-Za-z]+)\d?")]
    private static partial Regex HolePattern();
}
