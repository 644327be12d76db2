using AdGenerator.Lowering;

namespace AdGenerator.Printing;

/// <summary>What the printers need to know of the place that a body's code goes to.</summary>
/// <param name="Words">The names that its functions share.</param>
/// <param name="Visibility">What can be named there.</param>
/// <param name="Accessors">Collects the declarations that reach what cannot.</param>
/// <param name="IsChecked">Whether the project checks for overflow by default.</param>
internal sealed record Target(Vocabulary Words, Visibility Visibility, Accessors Accessors, bool IsChecked)
{
    public static Target For(Setting setting, string blockName)
    {
        var words = new Vocabulary(setting.ReservedNames, setting.AllowsShortNames);
        var accessors =
            new Accessors(words.Names.New("PrivateMembersFor" + blockName), setting.Bodies.Compilation.Assembly);
        return new Target(words, setting.Visibility, accessors, setting.Bodies.Compilation.Options.CheckOverflow);
    }
}
