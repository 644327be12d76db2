using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AdGen.CompilerServices;

// What generated code throws: where the user's method would, and where it cannot follow that method.
public static partial class Op
{
    /// <summary>
    /// Throws if two arguments share memory, for a call that works on copies of them and writes to one.
    /// </summary>
    public static void RequireApart<T>(Cells<T> first, Cells<T> second, string method)
        where T : IFloatingPointIeee754<T>
    {
        if (first.Span.Overlaps(second.Span))
            throw new ArgumentException($"Two arguments of {method} share memory and it writes to one, which a differentiated body cannot follow through this call. Pass a copy.");
    }

    /// <summary>The same for two arguments of a generated method.</summary>
    public static void RequireApart<TFirst, TSecond>(
        ReadOnlySpan<TFirst> first, ReadOnlySpan<TSecond> second, string which)
    {
        if (typeof(TFirst) == typeof(TSecond)
            && first.Overlaps(Unsafe.BitCast<ReadOnlySpan<TSecond>, ReadOnlySpan<TFirst>>(second)))
            throw new ArgumentException(
                $"{which} share memory and it writes to one, which this derivative cannot follow. Pass a copy.");
    }

    /// <summary>Throws if an argument that a body writes is also an array that it reads as a constant.</summary>
    public static void RequireApartFrom<T>(
        ReadOnlySpan<T> written, double[]? constants, string argument, string other) =>
        RequireNoOverlap(written, constants, argument, other);

    /// <inheritdoc cref="RequireApartFrom{T}(ReadOnlySpan{T}, double[], string, string)"/>
    public static void RequireApartFrom<T>(
        ReadOnlySpan<T> written, double[,]? constants, string argument, string other) =>
        RequireNoOverlap(written, Flat(constants), argument, other);

    /// <inheritdoc cref="RequireApartFrom{T}(ReadOnlySpan{T}, double[], string, string)"/>
    public static void RequireApartFrom<T>(ReadOnlySpan<T> written, double[]?[]? rows, string argument, string other)
    {
        foreach (double[]? row in typeof(T) == typeof(double) ? rows ?? [] : [])
            RequireNoOverlap(written, row, argument, other);
    }

    /// <summary>
    /// Throws if two arguments are the same array, for a body that compares arrays but works on copies of them.
    /// </summary>
    public static void RequireDistinct<T>(ReadOnlySpan<T> first, ReadOnlySpan<T> second, string which)
    {
        if (!first.IsEmpty && first == second)
            throw new ArgumentException($"{which} are the same array and it compares arrays, which this derivative cannot follow. Pass a copy.");
    }

    /// <summary>Throws if an argument no longer has the values of the body's copy.</summary>
    public static void RequireUnchanged<T>(Cells<T> copy, ReadOnlySpan<T> values, string argument)
        where T : IFloatingPointIeee754<T>
    {
        if (typeof(T) == typeof(double) && !Bits<T>(copy.Span).SequenceEqual(Bits(values)))
            throw new ArgumentException($"{argument} was changed through a field or another constant, which this derivative cannot follow. Pass a copy.");
    }

    /// <summary>Throws if a plain span no longer has the values of the copy that stood in for it.</summary>
    public static void RequireCurrent<T>(Cells<T> copy, ReadOnlySpan<double> values, string span)
        where T : IFloatingPointIeee754<T>
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (!values[i].Equals(Value(copy[i])))
                throw new InvalidOperationException($"'{span}' changed while it stood among active values, which this derivative cannot follow. Use an array.");
        }
    }

    /// <summary>
    /// The lower bound of a clamp. It fails as <see cref="Math.Clamp(double, double, double)"/> does.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T LowerBound<T>(T min, T max) where T : IFloatingPointIeee754<T>
    {
        if (min > max)
            ThrowBadBounds(Value(min), Value(max));
        return min;
    }

    /// <summary>The receiver of an inlined method. It fails as the call would.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TObject NotNull<TObject>(TObject receiver)
    {
        if (receiver is null)
            ThrowOutside(null);
        return receiver;
    }

    /// <summary>What a member of a null record throws.</summary>
    [SuppressMessage("Usage", "CA2201", Justification = "It is what the method itself throws.")]
    public static Exception NullReference() => new NullReferenceException();

    /// <summary>What a switch expression throws if no arm matches.</summary>
    public static Exception NoMatch() => new SwitchExpressionException();

    /// <summary>What a function throws where its formula does not hold.</summary>
    public static Exception OutsideDomain(string function) =>
        new ArgumentException($"An argument of {function} is outside the domain in which it has derivatives.");

    /// <summary>Checks a derivative's length against its value's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void RequireLength(int actual, int expected, string name)
    {
        if (actual != expected)
            ThrowWrongLength(actual, expected, name);
    }

    /// <summary>Fails as LINQ does where an empty array has no answer.</summary>
    public static void RequireElements(int length)
    {
        if (length == 0)
            throw new InvalidOperationException("Sequence contains no elements");
    }

    [DoesNotReturn]
    [SuppressMessage("Usage", "CA2201", Justification = "It is what the method throws on a plain array.")]
    internal static void ThrowOutOfRange() => throw new IndexOutOfRangeException();

    [DoesNotReturn]
    [SuppressMessage("Usage", "CA2201", Justification = "It is what the method throws on a plain array.")]
    internal static void ThrowOutside(Array? memory) =>
        throw (memory is null ? NullReference() : new IndexOutOfRangeException());

    [DoesNotReturn]
    private static void ThrowBadBounds(double min, double max) =>
        throw new ArgumentException($"'{min}' cannot be greater than {max}.");

    private static ReadOnlySpan<long> Bits<T>(ReadOnlySpan<T> doubles) =>
        MemoryMarshal.Cast<double, long>(Unsafe.BitCast<ReadOnlySpan<T>, ReadOnlySpan<double>>(doubles));

    private static void RequireNoOverlap<T>(
        ReadOnlySpan<T> written, ReadOnlySpan<double> constants, string argument, string other)
    {
        if (typeof(T) == typeof(double)
            && constants.Overlaps(Unsafe.BitCast<ReadOnlySpan<T>, ReadOnlySpan<double>>(written)))
            throw new ArgumentException($"{argument} is written and shares memory with '{other}', which this derivative cannot follow. Pass a copy.");
    }

    [DoesNotReturn]
    private static void ThrowWrongLength(int actual, int expected, string name) =>
        throw new ArgumentException(
            $"There are {actual} elements in {name}, but the value that it belongs to has {expected}.");
}
