namespace AdGenerator.Ir;

/// <summary>
/// A local or parameter of generated code. Variables differ by identity; the printer makes their names distinct.
/// </summary>
internal sealed class Variable(string name, IrType type)
{
    /// <summary>The name that it would like.</summary>
    public string Name { get; set; } = name;

    /// <summary>A second choice of name.</summary>
    public string? LongName { get; set; }

    /// <summary>Set for a parameter that the head of its method has named already.</summary>
    public bool HasExactName { get; init; }

    /// <summary>Set if the user's code has no name for it.</summary>
    public bool IsTemporary { get; set; }

    public IrType Type { get; } = type;

    public Kind Kind => Type.Kind;

    /// <summary>Declared outside the statements that use it.</summary>
    public bool IsParameter { get; init; }

    /// <summary>Set for a procedure's parameter that its reverse half takes as well.</summary>
    public bool IsPassedToReverse { get; set; }

    /// <summary>Whether it holds an adjoint, or a term of one.</summary>
    public bool IsAdjoint { get; init; }

    /// <summary>Set for a C# <c>ref</c>. To mention it is to mention what it refers to.</summary>
    public bool IsReference { get; init; }

    /// <summary>Set if a lambda reads it, which may happen at any time.</summary>
    public bool IsCaptured { get; set; }

    /// <summary>Set if it can be written without being named. It then counts as memory.</summary>
    public bool IsVolatile
    {
        get => field || IsReference;
        set;
    }

    /// <summary>Whether only the statements that name it can read or write it.</summary>
    public bool IsPrivate => !IsCaptured && !IsVolatile;

    public bool CanBePushed => Type.Item is not null;

    /// <summary>
    /// For an array, something that it has in common with all that may share its cells. Null if that is not known.
    /// </summary>
    public object? Region { get; set; }

    /// <summary>A temporary that can hold the value.</summary>
    public static Variable For(string name, Expr value) =>
        new(name, value.Type) { IsTemporary = true, Region = Aliases.RegionOf(value) };

    public static Variable Adjoint(string name) => new(name, IrType.Number) { IsAdjoint = true };

    /// <summary>Another local with the same name and type.</summary>
    public Variable Twin() => new(Name, Type) { LongName = LongName, IsTemporary = IsTemporary, Region = Region };

    /// <summary>A parameter through which a function takes this variable's value.</summary>
    public Variable AsParameter() =>
        new(Name, Type)
        {
            IsParameter = true,
            HasExactName = HasExactName,
            LongName = LongName,
            IsCaptured = IsCaptured
        };

    /// <summary>
    /// The name of something that goes with it. What goes with <c>xCells</c> is named after the user's <c>x</c>.
    /// </summary>
    public string NameFor(string suffix) =>
        (Name is [_, .., 'C', 'e', 'l', 'l', 's'] ? Name[..^"Cells".Length] : Name) + suffix;

    public override string ToString() => Name;
}
