using AdGen.Elementary;

namespace AdGen.Forward;

public readonly partial struct Taylor
{
    /// <summary>The sum.</summary>
    public static Taylor operator +(Taylor left, Taylor right) => Apply<Add>(left, right);

    /// <summary>The difference.</summary>
    public static Taylor operator -(Taylor left, Taylor right) => Apply<Subtract>(left, right);

    /// <summary>The product.</summary>
    public static Taylor operator *(Taylor left, Taylor right) => Apply<Multiply>(left, right);

    /// <summary>The quotient.</summary>
    public static Taylor operator /(Taylor left, Taylor right) => Apply<Divide>(left, right);

    /// <summary>The remainder.</summary>
    public static Taylor operator %(Taylor left, Taylor right) => Apply<Remainder>(left, right);

    /// <summary>The value itself.</summary>
    public static Taylor operator +(Taylor value) => value;

    /// <summary>The negative.</summary>
    public static Taylor operator -(Taylor value) => value * -1.0;

    /// <summary>The value plus one.</summary>
    public static Taylor operator ++(Taylor value) => value + 1.0;

    /// <summary>The value minus one.</summary>
    public static Taylor operator --(Taylor value) => value - 1.0;

    /// <summary>Compares the values alone.</summary>
    public static bool operator <(Taylor left, Taylor right) => Decide<Less>(left, right) != 0;

    /// <summary>Compares the values alone.</summary>
    public static bool operator <=(Taylor left, Taylor right) => Decide<LessOrEqual>(left, right) != 0;

    /// <summary>Compares the values alone.</summary>
    public static bool operator >(Taylor left, Taylor right) => Decide<Less>(right, left) != 0;

    /// <summary>Compares the values alone.</summary>
    public static bool operator >=(Taylor left, Taylor right) => Decide<LessOrEqual>(right, left) != 0;

    /// <summary>Compares the values alone.</summary>
    public static bool operator ==(Taylor left, Taylor right) => Decide<Equal>(left, right) != 0;

    /// <summary>Compares the values alone.</summary>
    public static bool operator !=(Taylor left, Taylor right) => Decide<Differs>(left, right) != 0;
}
