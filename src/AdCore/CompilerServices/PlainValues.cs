using MathNet.Numerics.LinearAlgebra;

namespace AdGen.CompilerServices;

/// <summary>Between flat arrays and the plain types that tagged methods and rules take. The kind and its checkpoint give the shape.</summary>
internal static class PlainValues
{
    public static T Restore<T>(OverloadedType kind, object checkpoint) where T : notnull =>
        kind is OverloadedType<T> typed ? typed.Restore(checkpoint) : FromFlat<T>(kind, checkpoint, kind.Flatten(checkpoint));

    public static T FromFlat<T>(OverloadedType kind, object like, ReadOnlySpan<double> flat) where T : notnull
    {
        if (typeof(T) == typeof(double[]))
            return (T)(object)flat.ToArray();
        if (typeof(T) == typeof(Vector<double>))
            return (T)(object)Vector<double>.Build.Dense(flat.ToArray());
        if (typeof(T) == typeof(Matrix<double>) && kind is AdMatrix matrix)
            return (T)(object)RowMajor.ToMathNet(flat, matrix.RowCount, matrix.ColumnCount);
        return ((OverloadedType<T>)kind).WithFlat(like, flat.ToArray());
    }

    public static ReadOnlySpan<double> ToFlat<T>(OverloadedType kind, T value) where T : notnull => value switch
    {
        double[] array => array,
        double[,] array => RowMajor.Span(array),
        Vector<double> vector => vector.AsArray() ?? vector.ToArray(),
        Matrix<double> matrix => matrix.ToRowMajorArray(),
        _ => ((OverloadedType<T>)kind).FlatOf(value),
    };

    public static object Capture<T>(OverloadedType kind, T value) where T : notnull =>
        kind is OverloadedType<T> typed ? typed.Capture(value) : ToFlat(kind, value).ToArray();

    /// <summary>The value's shape and the expected one, if they differ.</summary>
    public static (string Actual, string Expected)? Mismatch<T>(OverloadedType kind, int size, T? value) where T : notnull
    {
        (int Rows, int Columns)? shape = value switch
        {
            double[,] array => (array.GetLength(0), array.GetLength(1)),
            Matrix<double> matrix => (matrix.RowCount, matrix.ColumnCount),
            _ => null,
        };
        if (value is null)
            return ("null", Elements(size));
        if (shape is var (rows, columns) && kind is AdMatrix expected)
            return (rows, columns) == (expected.RowCount, expected.ColumnCount) ? null : (Elements(rows, columns), Elements(expected.RowCount, expected.ColumnCount));
        return Mismatch(size, ToFlat(kind, value).Length);
    }

    public static (string Actual, string Expected)? Mismatch(int size, int length) => length == size ? null : (Elements(length), Elements(size));

    public static void RequireUnchanged<T>(OverloadedType kind, object checkpoint, T value, string parameter) where T : notnull
    {
        if (!ToFlat(kind, value).SequenceEqual(kind.Flatten(checkpoint)))
        {
            throw new InvalidOperationException(
                $"The tagged method wrote to its argument '{parameter}', which the generator took to be read-only. Mark the parameter [InPlace].");
        }
    }

    public static string Elements(int rows, int columns) => $"{rows} × {columns} elements";

    private static string Elements(int count) => $"{count} elements";
}
