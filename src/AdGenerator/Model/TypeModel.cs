namespace AdGenerator.Model;

/// <summary>How a type carries derivatives.</summary>
internal enum Shape
{
    Passive,
    Scalar,
    Array,
    Span,
    ReadOnlySpan,
    MathNetVector,
    Rectangular,
    MathNetMatrix,
    Registered,
}

/// <summary>How a block keeps a passive argument.</summary>
internal enum Keeping
{
    AsIs,
    Copy,
    CopyOfSpan,
}

/// <param name="Shape">How it carries derivatives.</param>
/// <param name="Name">The type as source text, fully qualified.</param>
/// <param name="Overloaded">What stands for it in the generated overload.</param>
/// <param name="Stored">
/// What a copy of it is declared as: an array for a span, and never nullable for an active type.
/// </param>
/// <param name="Keeping">For a passive type, how a block keeps it.</param>
internal sealed record TypeModel(
    Shape Shape, string Name, string Overloaded, string Stored, Keeping Keeping = Keeping.AsIs)
{
    public const string AdScalar = "global::AdGen.AdScalar";
    public const string AdVector = "global::AdGen.AdVector";
    public const string AdMatrix = "global::AdGen.AdMatrix";

    /// <summary>For a passive span, the type of its elements as source text.</summary>
    public string? Element { get; init; }

    public bool IsActive => Shape != Shape.Passive;

    public bool IsScalar => Shape == Shape.Scalar;

    public bool IsVector => Shape is Shape.Array or Shape.Span or Shape.ReadOnlySpan or Shape.MathNetVector;

    public bool IsMatrix => Shape is Shape.Rectangular or Shape.MathNetMatrix;

    public bool IsSpan => Shape is Shape.Span or Shape.ReadOnlySpan;

    /// <summary>Whether it is an array or span, and so can be the flat form of any value.</summary>
    public bool IsFlat => Shape == Shape.Array || IsSpan;

    /// <summary>Whether both have the same overloaded type.</summary>
    public bool IsKinOf(TypeModel other) =>
        IsActive && other.IsActive && Overloaded.TrimEnd('?') == other.Overloaded.TrimEnd('?');
}
