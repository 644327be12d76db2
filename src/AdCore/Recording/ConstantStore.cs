using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;

namespace AdGen;

/// <summary>Private copies of the constant arrays that blocks need. Equal contents share a copy.</summary>
internal sealed class ConstantStore
{
    private const int Samples = 16;
    private const int CopiesPerKey = 4;
    private readonly Lock gate = new();

    // Keys sample the content, so that finding a copy costs little more than the comparison that confirms it.
    private readonly Dictionary<int, List<object>> copies = [];

    /// <summary>The memory of the copies that are plain arrays.</summary>
    public long Bytes { get; private set; }

    /// <summary>A deep copy of arrays, of lists and memories of doubles, and of MathNet's vectors and matrices. Anything else is itself.</summary>
    public static object? Copy(object? value)
    {
        switch (value)
        {
            case Array array:
                var copy = (Array)array.Clone();
                if (IsJagged(copy))
                {
                    foreach (ref object? row in References(copy))
                        row = Copy(row);
                }
                return copy;
            case Vector<double> vector:
                return vector.Clone();
            case Matrix<double> matrix:
                return matrix.Clone();
            case List<double> list:
                return new List<double>(list);
            case ArraySegment<double> segment:
                return new ArraySegment<double>([.. segment.AsSpan()]);
            case Memory<double> memory:
                return memory.ToArray().AsMemory();
            case ReadOnlyMemory<double> memory:
                return new ReadOnlyMemory<double>(memory.ToArray());
            default:
                return value;
        }
    }

    public object? Keep(object? value)
    {
        if (value is not (Array or Vector<double> or Matrix<double>) && !HoldsDoubles(value, out _))
            return value;
        int key = KeyOf(value);
        lock (gate)
        {
            List<object> candidates = Candidates(key);
            foreach (object candidate in candidates)
            {
                if (SameContent(candidate, value))
                    return candidate;
            }
            return Remember(candidates, Copy(value)!);
        }
    }

    public T[] Keep<T>(ReadOnlySpan<T> values)
    {
        if (RuntimeHelpers.IsReferenceOrContainsReferences<T>())
            return (T[])Keep((object)values.ToArray())!;
        var bytes = new RawBytes(ref Unsafe.As<T, byte>(ref MemoryMarshal.GetReference(values)), (long)values.Length * Unsafe.SizeOf<T>());
        int key = bytes.Sample();
        lock (gate)
        {
            List<object> candidates = Candidates(key);
            foreach (object candidate in candidates)
            {
                if (candidate.GetType() == typeof(T[]) && RawBytes.Of((Array)candidate).SameAs(bytes))
                    return (T[])candidate;
            }
            return (T[])Remember(candidates, values.ToArray());
        }
    }

    private object Remember(List<object> candidates, object copy)
    {
        Bytes += copy is Array array && HoldsValues(array) ? array.LongLength * RuntimeHelpers.SizeOf(array.GetType().GetElementType()!.TypeHandle) : 0;
        if (candidates.Count == CopiesPerKey)
            candidates.RemoveAt(CopiesPerKey - 1);
        candidates.Insert(0, copy);
        return copy;
    }

    private static int KeyOf(object? value) => value switch
    {
        Array array when HoldsValues(array) => RawBytes.Of(array).Sample(),
        Array array => HashCode.Combine(array.Length, array.Length > 0 && IsJagged(array) ? KeyOf(References(array)[0]) : 0),
        Vector<double> or Matrix<double> => value.GetHashCode(),
        _ => HoldsDoubles(value, out ReadOnlySpan<double> doubles) ? doubles.Length : 0,
    };

    public static bool SameContent(object? kept, object? value) => (kept, value) switch
    {
        (Array a, Array b) => SameShape(a, b) && (HoldsValues(a) ? RawBytes.Of(a).SameAs(RawBytes.Of(b)) : SameElements(a, b)),
        (Vector<double> or Matrix<double>, not null) => kept.GetType() == value.GetType() && kept.Equals(value),
        _ when HoldsDoubles(kept, out ReadOnlySpan<double> a) && HoldsDoubles(value, out ReadOnlySpan<double> b) => kept!.GetType() == value!.GetType() && a.SequenceEqual(b),
        _ => ReferenceEquals(kept, value),
    };

    private static bool HoldsDoubles(object? value, out ReadOnlySpan<double> doubles)
    {
        doubles = value switch
        {
            List<double> list => CollectionsMarshal.AsSpan(list),
            ArraySegment<double> segment => segment.AsSpan(),
            Memory<double> memory => memory.Span,
            ReadOnlyMemory<double> memory => memory.Span,
            _ => default,
        };
        return value is List<double> or ArraySegment<double> or Memory<double> or ReadOnlyMemory<double>;
    }

    private static bool SameShape(Array a, Array b)
    {
        bool same = a.GetType() == b.GetType();
        for (int axis = 0; same && axis < a.Rank; axis++)
            same = a.GetLength(axis) == b.GetLength(axis) && a.GetLowerBound(axis) == b.GetLowerBound(axis);
        return same;
    }

    private static bool SameElements(Array a, Array b)
    {
        Span<object?> left = References(a), right = References(b);
        bool jagged = IsJagged(a);
        for (int i = 0; i < left.Length; i++)
        {
            if (!(jagged ? SameContent(left[i], right[i]) : ReferenceEquals(left[i], right[i])))
                return false;
        }
        return true;
    }

    private static bool HoldsValues(Array array) => array.GetType().GetElementType()!.IsValueType;

    private static bool IsJagged(Array array) =>
        array.GetType().GetElementType() is { } element
        && (element.IsArray || element.IsAssignableTo(typeof(Vector<double>)) || element.IsAssignableTo(typeof(Matrix<double>)));

    private static Span<object?> References(Array array) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<byte, object?>(ref MemoryMarshal.GetArrayDataReference(array)), array.Length);

    private List<object> Candidates(int key) => CollectionsMarshal.GetValueRefOrAddDefault(copies, key, out _) ??= [];

    /// <summary>The memory of an array of values, which may be longer than a span can be.</summary>
    private readonly ref struct RawBytes(ref byte start, long length)
    {
        private const int Piece = 1 << 30;
        private readonly ref byte start = ref start;
        private readonly long length = length;

        public static RawBytes Of(Array array) => new(
            ref MemoryMarshal.GetArrayDataReference(array),
            array.LongLength * RuntimeHelpers.SizeOf(array.GetType().GetElementType()!.TypeHandle));

        public int Sample()
        {
            var hash = default(HashCode);
            hash.Add(length);
            long stride = Math.Max(sizeof(double), length / Samples);
            for (long offset = 0; offset < length; offset += stride)
                hash.AddBytes(Slice(offset, sizeof(double)));
            return hash.ToHashCode();
        }

        public bool SameAs(RawBytes other)
        {
            bool same = length == other.length;
            for (long offset = 0; same && offset < length; offset += Piece)
                same = Slice(offset, Piece).SequenceEqual(other.Slice(offset, Piece));
            return same;
        }

        private ReadOnlySpan<byte> Slice(long offset, int most) =>
            MemoryMarshal.CreateReadOnlySpan(ref Unsafe.Add(ref start, (nint)offset), (int)Math.Min(most, length - offset));
    }
}
