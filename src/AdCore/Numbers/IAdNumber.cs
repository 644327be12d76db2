using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using AdGen.Elementary;

namespace AdGen;

/// <summary>A floating-point number that carries derivatives. Only AdGen's own types implement it.</summary>
/// <typeparam name="T">The implementing type.</typeparam>
public partial interface IAdNumber<T> : IElementwise<T>, IFloatingPointIeee754<T> where T : struct, IAdNumber<T>
{
    /// <summary>Makes a constant.</summary>
    static abstract implicit operator T(double value);

    /// <summary>Evaluates a step function whose result will steer the program.</summary>
    internal static abstract double Decide<TRule>(T a, T b) where TRule : IStepRule;

    static T IIncrementOperators<T>.operator ++(T value) => value + T.One;
    static T IDecrementOperators<T>.operator --(T value) => value - T.One;

    static T INumberBase<T>.CreateChecked<TOther>(TOther value) => From(value);
    static T INumberBase<T>.CreateSaturating<TOther>(TOther value) => From(value);
    static T INumberBase<T>.CreateTruncating<TOther>(TOther value) => From(value);

    static bool INumberBase<T>.TryConvertFromChecked<TOther>(TOther value, out T result) => Succeed(From(value), out result);
    static bool INumberBase<T>.TryConvertFromSaturating<TOther>(TOther value, out T result) => Succeed(From(value), out result);
    static bool INumberBase<T>.TryConvertFromTruncating<TOther>(TOther value, out T result) => Succeed(From(value), out result);

    static bool INumberBase<T>.TryConvertToChecked<TOther>(T value, out TOther result) =>
        Succeed(TOther.CreateChecked(Leave<TOther>(value)), out result);
    static bool INumberBase<T>.TryConvertToSaturating<TOther>(T value, out TOther result) =>
        Succeed(TOther.CreateSaturating(Leave<TOther>(value)), out result);
    static bool INumberBase<T>.TryConvertToTruncating<TOther>(T value, out TOther result) =>
        Succeed(TOther.CreateTruncating(Leave<TOther>(value)), out result);

    static T IParsable<T>.Parse(string s, IFormatProvider? provider) => double.Parse(s, provider);
    static T ISpanParsable<T>.Parse(ReadOnlySpan<char> s, IFormatProvider? provider) => double.Parse(s, provider);
    static T INumberBase<T>.Parse(string s, NumberStyles style, IFormatProvider? provider) => double.Parse(s, style, provider);
    static T INumberBase<T>.Parse(ReadOnlySpan<char> s, NumberStyles style, IFormatProvider? provider) => double.Parse(s, style, provider);

    static bool IParsable<T>.TryParse([NotNullWhen(true)] string? s, IFormatProvider? provider, out T result) =>
        double.TryParse(s, provider, out double value) & Succeed<T>(value, out result);
    static bool ISpanParsable<T>.TryParse(ReadOnlySpan<char> s, IFormatProvider? provider, out T result) =>
        double.TryParse(s, provider, out double value) & Succeed<T>(value, out result);
    static bool INumberBase<T>.TryParse([NotNullWhen(true)] string? s, NumberStyles style, IFormatProvider? provider, out T result) =>
        double.TryParse(s, style, provider, out double value) & Succeed<T>(value, out result);
    static bool INumberBase<T>.TryParse(ReadOnlySpan<char> s, NumberStyles style, IFormatProvider? provider, out T result) =>
        double.TryParse(s, style, provider, out double value) & Succeed<T>(value, out result);

    bool ISpanFormattable.TryFormat(Span<char> destination, out int charsWritten, ReadOnlySpan<char> format, IFormatProvider? provider)
    {
        string text = ToString(format.ToString(), provider);
        charsWritten = text.TryCopyTo(destination) ? text.Length : 0;
        return charsWritten == text.Length;
    }

    int IComparable<T>.CompareTo(T other) => (int)T.Decide<Order>((T)this, other);

    int IComparable.CompareTo(object? obj) => obj switch
    {
        null => 1,
        T other => CompareTo(other),
        _ => throw new ArgumentException($"Only another {typeof(T).Name} can be compared.", nameof(obj)),
    };

    int IFloatingPoint<T>.GetExponentByteCount() => Bits.GetExponentByteCount();
    int IFloatingPoint<T>.GetExponentShortestBitLength() => Bits.GetExponentShortestBitLength();
    int IFloatingPoint<T>.GetSignificandBitLength() => Bits.GetSignificandBitLength();
    int IFloatingPoint<T>.GetSignificandByteCount() => Bits.GetSignificandByteCount();
    bool IFloatingPoint<T>.TryWriteExponentBigEndian(Span<byte> destination, out int bytesWritten) =>
        Bits.TryWriteExponentBigEndian(destination, out bytesWritten);
    bool IFloatingPoint<T>.TryWriteExponentLittleEndian(Span<byte> destination, out int bytesWritten) =>
        Bits.TryWriteExponentLittleEndian(destination, out bytesWritten);
    bool IFloatingPoint<T>.TryWriteSignificandBigEndian(Span<byte> destination, out int bytesWritten) =>
        Bits.TryWriteSignificandBigEndian(destination, out bytesWritten);
    bool IFloatingPoint<T>.TryWriteSignificandLittleEndian(Span<byte> destination, out int bytesWritten) =>
        Bits.TryWriteSignificandLittleEndian(destination, out bytesWritten);

    [SuppressMessage("Performance", "CA1859", Justification = "double implements these members explicitly.")]
    private IFloatingPoint<double> Bits => Rules.Primal((T)this);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T From<TOther>(TOther value) where TOther : INumberBase<TOther> =>
        typeof(TOther) == typeof(T) ? (T)(object)value : double.CreateChecked(value);

    private static double Leave<TOther>(T value) where TOther : INumberBase<TOther>
    {
        if (!Rules.CarriesDerivatives(value))
            return Rules.Primal(value);
        bool toInteger = TOther.IsZero(TOther.CreateTruncating(0.5));
        return toInteger
            ? T.Decide<Truncate>(value, T.Zero)
            : throw new NotSupportedException(
                $"Converting this {typeof(T).Name.Split('`')[0]} to another floating-point type would drop its derivatives. " +
                "Stay in the generic number type, go up a level with Dual.Constant, or read .Value where that is what you mean.");
    }

    private static bool Succeed<TResult>(TResult value, out TResult result)
    {
        result = value;
        return true;
    }
}
