namespace AdGenerator.Ir;

/// <summary>Suggests names for the variables that generated code makes up.</summary>
internal static class Naming
{
    private static readonly string[] SmallNumbers =
        ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"];

    /// <summary>A name that says what a value is, if it is simple enough.</summary>
    public static string After(Expr value, string otherwise) => value switch
    {
        Read read => read.Variable.NameFor(""),
        Element { Cells: Read cells } => cells.Variable.NameFor(""),
        FieldAccess { Field: { CanBeReferencedByName: true } field } => Uncapitalized(field.Name),
        Literal { Value: 0.5 } => "half",
        Literal { Value: double number and >= 0 and <= 10 } when number % 1 == 0 => SmallNumbers[(int)number],
        Literal { Value: int number and >= 0 and <= 10 } => SmallNumbers[number],
        Lift or Cast or Snapshot => After(value.Children[0], otherwise),
        _ => otherwise,
    };

    public static string Capitalized(string name) =>
        name.TrimStart('_') is [var first, .. var rest] ? char.ToUpperInvariant(first) + rest : name;

    public static string Uncapitalized(string name) =>
        name.TrimStart('_') is [var first, .. var rest] && char.IsLetter(first)
            ? char.ToLowerInvariant(first) + rest
            : name;
}
