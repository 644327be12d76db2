using AdGen.Elementary;

namespace AdGen;

public sealed partial class AdMatrix
{
    /// <summary>The negative of each element.</summary>
    public static AdMatrix operator -(AdMatrix value) => Map<Multiply>(value, -1.0);

    /// <summary>The sum, element by element.</summary>
    public static AdMatrix operator +(AdMatrix left, AdMatrix right) => Map<Add>(left, right);

    /// <summary>The sum of each element and a scalar.</summary>
    public static AdMatrix operator +(AdMatrix left, AdScalar right) => Map<Add>(left, right);

    /// <summary>The sum of a scalar and each element.</summary>
    public static AdMatrix operator +(AdScalar left, AdMatrix right) => Map<Add>(left, right);

    /// <summary>The difference, element by element.</summary>
    public static AdMatrix operator -(AdMatrix left, AdMatrix right) => Map<Subtract>(left, right);

    /// <summary>The difference of each element and a scalar.</summary>
    public static AdMatrix operator -(AdMatrix left, AdScalar right) => Map<Subtract>(left, right);

    /// <summary>The difference of a scalar and each element.</summary>
    public static AdMatrix operator -(AdScalar left, AdMatrix right) => Map<Subtract>(left, right);

    /// <summary>The product, element by element.</summary>
    public static AdMatrix operator *(AdMatrix left, AdMatrix right) => Map<Multiply>(left, right);

    /// <summary>The product of each element and a scalar.</summary>
    public static AdMatrix operator *(AdMatrix left, AdScalar right) => Map<Multiply>(left, right);

    /// <summary>The product of a scalar and each element.</summary>
    public static AdMatrix operator *(AdScalar left, AdMatrix right) => Map<Multiply>(left, right);

    /// <summary>The quotient, element by element.</summary>
    public static AdMatrix operator /(AdMatrix left, AdMatrix right) => Map<Divide>(left, right);

    /// <summary>The quotient of each element and a scalar.</summary>
    public static AdMatrix operator /(AdMatrix left, AdScalar right) => Map<Divide>(left, right);

    /// <summary>The quotient of a scalar and each element.</summary>
    public static AdMatrix operator /(AdScalar left, AdMatrix right) => Map<Divide>(left, right);
}
