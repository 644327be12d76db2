using System.Runtime.CompilerServices;
using AdGen.Elementary;

namespace AdGen.Forward;

public readonly partial struct Dual<T>
{
    /// <summary>The sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual<T> operator +(Dual<T> left, Dual<T> right) => Apply<Add>(left, right);

    /// <summary>The sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual<T> operator +(Dual<T> left, T right) => ApplyRight<Add>(left, right);

    /// <summary>The sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual<T> operator +(T left, Dual<T> right) => ApplyLeft<Add>(left, right);

    /// <summary>The sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual<T> operator +(Dual<T> left, double right) => ApplyRight<Add>(left, Rules.Constant<T>(right));

    /// <summary>The sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual<T> operator +(double left, Dual<T> right) => ApplyLeft<Add>(Rules.Constant<T>(left), right);

    /// <summary>The difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual<T> operator -(Dual<T> left, Dual<T> right) => Apply<Subtract>(left, right);

    /// <summary>The difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual<T> operator -(Dual<T> left, T right) => ApplyRight<Subtract>(left, right);

    /// <summary>The difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual<T> operator -(T left, Dual<T> right) => ApplyLeft<Subtract>(left, right);

    /// <summary>The difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual<T> operator -(Dual<T> left, double right) => ApplyRight<Subtract>(left, Rules.Constant<T>(right));

    /// <summary>The difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual<T> operator -(double left, Dual<T> right) => ApplyLeft<Subtract>(Rules.Constant<T>(left), right);

    /// <summary>The product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual<T> operator *(Dual<T> left, Dual<T> right) => Apply<Multiply>(left, right);

    /// <summary>The product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual<T> operator *(Dual<T> left, T right) => ApplyRight<Multiply>(left, right);

    /// <summary>The product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual<T> operator *(T left, Dual<T> right) => ApplyLeft<Multiply>(left, right);

    /// <summary>The product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual<T> operator *(Dual<T> left, double right) => ApplyRight<Multiply>(left, Rules.Constant<T>(right));

    /// <summary>The product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual<T> operator *(double left, Dual<T> right) => ApplyLeft<Multiply>(Rules.Constant<T>(left), right);

    /// <summary>The quotient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual<T> operator /(Dual<T> left, Dual<T> right) => Apply<Divide>(left, right);

    /// <summary>The quotient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual<T> operator /(Dual<T> left, T right) => ApplyRight<Divide>(left, right);

    /// <summary>The quotient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual<T> operator /(T left, Dual<T> right) => ApplyLeft<Divide>(left, right);

    /// <summary>The quotient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual<T> operator /(Dual<T> left, double right) => ApplyRight<Divide>(left, Rules.Constant<T>(right));

    /// <summary>The quotient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual<T> operator /(double left, Dual<T> right) => ApplyLeft<Divide>(Rules.Constant<T>(left), right);

    /// <summary>The remainder.</summary>
    public static Dual<T> operator %(Dual<T> left, Dual<T> right) => Apply<Remainder>(left, right);

    /// <summary>The value itself.</summary>
    public static Dual<T> operator +(Dual<T> value) => value;

    /// <summary>The negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Dual<T> operator -(Dual<T> value) => value * -1.0;

    /// <summary>The value plus one.</summary>
    public static Dual<T> operator ++(Dual<T> value) => value + 1.0;

    /// <summary>The value minus one.</summary>
    public static Dual<T> operator --(Dual<T> value) => value - 1.0;

    /// <summary>Compares the values alone.</summary>
    public static bool operator <(Dual<T> left, Dual<T> right) => Decide<Less>(left, right) != 0;

    /// <summary>Compares the values alone.</summary>
    public static bool operator <=(Dual<T> left, Dual<T> right) => Decide<LessOrEqual>(left, right) != 0;

    /// <summary>Compares the values alone.</summary>
    public static bool operator >(Dual<T> left, Dual<T> right) => Decide<Less>(right, left) != 0;

    /// <summary>Compares the values alone.</summary>
    public static bool operator >=(Dual<T> left, Dual<T> right) => Decide<LessOrEqual>(right, left) != 0;

    /// <summary>Compares the values alone.</summary>
    public static bool operator ==(Dual<T> left, Dual<T> right) => Decide<Equal>(left, right) != 0;

    /// <summary>Compares the values alone.</summary>
    public static bool operator !=(Dual<T> left, Dual<T> right) => Decide<Differs>(left, right) != 0;
}
