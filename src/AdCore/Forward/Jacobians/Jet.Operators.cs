using System.Runtime.CompilerServices;
using AdGen.Elementary;

namespace AdGen.Forward;

public readonly partial struct Jet
{
    /// <summary>The sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Jet operator +(Jet left, Jet right) => Apply<Add>(left, right);

    /// <summary>The sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Jet operator +(Jet left, double right) => ApplyRight<Add>(left, right);

    /// <summary>The sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Jet operator +(double left, Jet right) => ApplyLeft<Add>(left, right);

    /// <summary>The difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Jet operator -(Jet left, Jet right) => Apply<Subtract>(left, right);

    /// <summary>The difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Jet operator -(Jet left, double right) => ApplyRight<Subtract>(left, right);

    /// <summary>The difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Jet operator -(double left, Jet right) => ApplyLeft<Subtract>(left, right);

    /// <summary>The product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Jet operator *(Jet left, Jet right) => Apply<Multiply>(left, right);

    /// <summary>The product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Jet operator *(Jet left, double right) => ApplyRight<Multiply>(left, right);

    /// <summary>The product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Jet operator *(double left, Jet right) => ApplyLeft<Multiply>(left, right);

    /// <summary>The quotient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Jet operator /(Jet left, Jet right) => Apply<Divide>(left, right);

    /// <summary>The quotient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Jet operator /(Jet left, double right) => ApplyRight<Divide>(left, right);

    /// <summary>The quotient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Jet operator /(double left, Jet right) => ApplyLeft<Divide>(left, right);

    /// <summary>The remainder.</summary>
    public static Jet operator %(Jet left, Jet right) => Apply<Remainder>(left, right);

    /// <summary>The value itself.</summary>
    public static Jet operator +(Jet value) => value;

    /// <summary>The negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Jet operator -(Jet value) => value * -1.0;

    /// <summary>The value plus one.</summary>
    public static Jet operator ++(Jet value) => value + 1.0;

    /// <summary>The value minus one.</summary>
    public static Jet operator --(Jet value) => value - 1.0;

    /// <summary>Compares the values alone.</summary>
    public static bool operator <(Jet left, Jet right) => Decide<Less>(left, right) != 0;

    /// <summary>Compares the values alone.</summary>
    public static bool operator <=(Jet left, Jet right) => Decide<LessOrEqual>(left, right) != 0;

    /// <summary>Compares the values alone.</summary>
    public static bool operator >(Jet left, Jet right) => Decide<Less>(right, left) != 0;

    /// <summary>Compares the values alone.</summary>
    public static bool operator >=(Jet left, Jet right) => Decide<LessOrEqual>(right, left) != 0;

    /// <summary>Compares the values alone.</summary>
    public static bool operator ==(Jet left, Jet right) => Decide<Equal>(left, right) != 0;

    /// <summary>Compares the values alone.</summary>
    public static bool operator !=(Jet left, Jet right) => Decide<Differs>(left, right) != 0;
}
