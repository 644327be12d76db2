using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AdGen.CompilerServices;

/// <summary>
/// For generated code: between a user's structs and the flat vectors of their fields. A null array stays null.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class FlatStructs
{
    /// <summary>A struct that holds only doubles, from its fields.</summary>
    public static TStruct One<TStruct>(ReadOnlySpan<double> fields, int offset = 0) where TStruct : struct =>
        MemoryMarshal.Cast<double, TStruct>(fields[offset..])[0];

    /// <summary>
    /// An array of such structs for the length of one call, after which it goes to <see cref="Return"/>.
    /// </summary>
    public static TStruct[] Rent<TStruct>(ReadOnlySpan<double> fields) where TStruct : struct
    {
        if (IsNull(fields))
            return null!;
        ReadOnlySpan<TStruct> values = MemoryMarshal.Cast<double, TStruct>(fields);
        TStruct[] array = Pool<TStruct>.Take(values.Length);
        values.CopyTo(array);
        return array;
    }

    /// <summary>Keeps a rented array for the next call on this thread.</summary>
    public static void Return<TStruct>(TStruct[]? array) where TStruct : struct
    {
        if (array is not null)
            Pool<TStruct>.Put(array);
    }

    /// <summary>A copy of some fields.</summary>
    public static double[] Copy(ReadOnlySpan<double> fields) => IsNull(fields) ? null! : fields.ToArray();

    /// <summary>The fields of some records, or of structs whose memory cannot be viewed as doubles.</summary>
    public static double[] Flatten<TItem>(ReadOnlySpan<TItem> items, Func<TItem, double[]> fieldsOf)
    {
        if (IsNull(items))
            return null!;
        List<double> fields = [];
        foreach (TItem item in items)
        {
            if (item is null)
                throw new ArgumentException(
                    $"An array of {typeof(TItem).Name} holds null, which can have no derivative.");
            fields.AddRange(fieldsOf(item));
        }
        return [.. fields];
    }

    /// <summary>Such items from their fields, of which each has <paramref name="stride"/>.</summary>
    public static TItem[] Rebuild<TItem>(
        ReadOnlySpan<double> fields, int stride, Func<ReadOnlySpan<double>, TItem> build)
    {
        if (IsNull(fields))
            return null!;
        var items = new TItem[fields.Length / stride];
        for (int i = 0; i < items.Length; i++)
            items[i] = build(fields.Slice(i * stride, stride));
        return items;
    }

    private static bool IsNull<T>(ReadOnlySpan<T> values) => Unsafe.IsNullRef(ref MemoryMarshal.GetReference(values));

    /// <summary>A method sees the length of its array, so the shared pool's longer ones would not do.</summary>
    private static class Pool<TStruct>
    {
        private const int Capacity = 4;

        [ThreadStatic]
        private static List<TStruct[]>? idle;

        public static TStruct[] Take(int length)
        {
            idle ??= [];
            for (int i = idle.Count - 1; i >= 0; i--)
            {
                TStruct[] array = idle[i];
                if (array.Length != length)
                    continue;
                idle.RemoveAt(i);
                return array;
            }
            return new TStruct[length];
        }

        public static void Put(TStruct[] array)
        {
            idle ??= [];
            if (idle.Count == Capacity)
                idle.RemoveAt(0);
            idle.Add(array);
        }
    }
}
