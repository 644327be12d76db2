namespace AdGen.Forward;

/// <summary>
/// A large batch as several narrow ones. Each fits the cache and stays off the large object heap, where allocating a
/// result takes longer than computing it. The whole array is put together only if someone asks for it.
/// </summary>
internal sealed class TiledBatch(SeriesShape shape, int width, double[][] tiles)
{
    private const int MostDoublesInTile = 10_000;
    private const int WidthStep = 8;
    private double[]? whole;

    public int Width => width;

    public double[][] Tiles => tiles;

    public double[] Whole => whole ??= Join();

    public static int WidthFor(SeriesShape shape) => Math.Max(1, MostDoublesInTile / shape.Coefficients / WidthStep) * WidthStep;

    public static double[] Cut(ReadOnlySpan<double> whole, SeriesShape shape, int firstPoint, int points)
    {
        double[] tile = GC.AllocateUninitializedArray<double>(shape.Coefficients * points);
        for (int k = 0; k < shape.Coefficients; k++)
            whole.Slice(k * shape.Points + firstPoint, points).CopyTo(tile.AsSpan(k * points));
        return tile;
    }

    private double[] Join()
    {
        double[] joined = GC.AllocateUninitializedArray<double>(shape.Length);
        for (int t = 0; t < tiles.Length; t++)
        {
            int points = Math.Min(width, shape.Points - t * width);
            for (int k = 0; k < shape.Coefficients; k++)
                tiles[t].AsSpan(k * points, points).CopyTo(joined.AsSpan(k * shape.Points + t * width));
        }
        return joined;
    }
}
