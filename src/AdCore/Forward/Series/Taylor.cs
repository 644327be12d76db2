using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;
using AdGen.Elementary;

namespace AdGen.Forward;

/// <summary>A truncated Taylor series in any number of variables, at one point or at a batch of them. It never changes.</summary>
/// <remarks>
/// It stores each derivative divided by the factorials of its multi-index, ordered by total degree, then by the first
/// variable's exponent descending, then the second's: 000 100 010 001 200 110 101 020 011 002.
/// A double converts to a constant, which fits a series of any shape.
/// </remarks>
public readonly partial struct Taylor : IAdNumber<Taylor>, IAppliesRules<Taylor>, IFlatFunctionCaller<Taylor>
{
    /// <summary>The highest order of a series.</summary>
    public static readonly int MaxOrder = 400;

    /// <summary>The most coefficients of a series at one point.</summary>
    public static readonly int MaxCoefficients = 1_000_000;

    /// <summary>The most multiply-adds of a product at one point, which sets the size of the index tables.</summary>
    public static readonly int MaxProductTerms = 200_000_000;

    /// <summary>The most coefficients of a batch, over all its points.</summary>
    public static readonly int MaxBatchCoefficients = 250_000_000;

    // An array or a tiled batch. It may go beyond the shape's order, since a truncation shares it. Null stands for the constant 0.
    private readonly object? data;

    internal Taylor(SeriesShape? shape, double[] data) => (Shape, this.data) = (shape, data);

    private Taylor(SeriesShape shape, object data) => (Shape, this.data) = (shape, data);

    /// <summary>The highest degree kept, or 0 for a constant.</summary>
    public int Order => Shape?.Order ?? 0;

    /// <summary>The number of variables, or 0 for a constant.</summary>
    public int VariableCount => Shape?.Variables ?? 0;

    /// <summary>The number of points in the batch.</summary>
    public int PointCount => Shape?.Points ?? 1;

    /// <summary>The value at the one point.</summary>
    /// <exception cref="InvalidOperationException">This is a batch.</exception>
    public double Value => Single(Values);

    /// <summary>The value at each point.</summary>
    public ReadOnlySpan<double> Values => Coefficients[..PointCount];

    /// <summary>All coefficients in storage order. In a batch, each is a row with an element for each point.</summary>
    public ReadOnlySpan<double> Coefficients => data is null ? Nothing : (data as double[] ?? ((TiledBatch)data).Whole).AsSpan(0, Shape?.Length ?? 1);

    /// <summary>Null for a constant.</summary>
    internal SeriesShape? Shape { get; }

    private static ReadOnlySpan<double> Nothing => [0.0];

    /// <summary>Makes a constant.</summary>
    public static implicit operator Taylor(double value) => new(null, [value]);

    /// <summary>The coefficient with the given exponents, one for each variable.</summary>
    public double Coefficient(params ReadOnlySpan<int> multiIndex) => Single(Row(multiIndex));

    /// <summary>The coefficient with the given exponents at each point.</summary>
    public ReadOnlySpan<double> Row(params ReadOnlySpan<int> multiIndex) =>
        Shape is { } shape ? Coefficients.Slice(shape.IndexOf(multiIndex) * shape.Points, shape.Points)
        : multiIndex.ContainsAnyExcept(0) ? Nothing : Values;

    /// <summary>The partial derivative, taken as often in each variable as the multi-index says.</summary>
    public double Derivative(params ReadOnlySpan<int> multiIndex) => Single(Derivatives(multiIndex));

    /// <summary>The partial derivative at each point.</summary>
    public double[] Derivatives(params ReadOnlySpan<int> multiIndex)
    {
        double[] derivatives = [.. Row(multiIndex)];
        // A factor at a time, since the factorial alone may overflow.
        foreach (int exponent in multiIndex)
        {
            for (int factor = 2; factor <= Math.Min(exponent, Order); factor++)
                TensorPrimitives.Multiply(derivatives, factor, derivatives);
        }
        return derivatives;
    }

    /// <summary>Orders the values alone. All points of a batch must agree.</summary>
    public int CompareTo(Taylor other) => (int)Decide<Order>(this, other);

    /// <summary>Whether the values are the same at every point.</summary>
    public bool Equals(Taylor other) => Values.SequenceEqual(other.Values);

    /// <inheritdoc/>
    public override bool Equals([NotNullWhen(true)] object? obj) => obj is Taylor other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => Values[0].GetHashCode();

    /// <summary>The first few coefficients and the shape.</summary>
    public override string ToString() => ToString(null, null);

    /// <summary>The first few coefficients and the shape. A constant prints as a double does.</summary>
    public string ToString(string? format, IFormatProvider? formatProvider) =>
        Shape is null ? Value.ToString(format, formatProvider) : $"{ArrayText.Of(Coefficients, format)} {Shape}";

    static Taylor IElementwise<Taylor>.Apply<TRule>(Taylor a, Taylor b) => Apply<TRule>(a, b);

    static Taylor IElementwise<Taylor>.Apply<TRule>(Taylor a, double b) => Apply<TRule>(a, b);

    static double IAdNumber<Taylor>.Decide<TRule>(Taylor a, Taylor b) => Decide<TRule>(a, b);

    double IAppliesRules<Taylor>.PrimalOf(Taylor x) => x.ValueAt(0);

    // Values that differ between points are no more a plain number than derivatives are.
    bool IAppliesRules<Taylor>.CarriesDerivatives(Taylor x) => x.Shape is not null;

    Func<Taylor, Taylor, Taylor> IAppliesRules<Taylor>.Bind<TRule>() => (a, b) => Apply<TRule>(a, b);

    Func<Taylor, Taylor, double> IAppliesRules<Taylor>.BindDecision<TRule>() => (a, b) => Decide<TRule>(a, b);

    Taylor[] IFlatFunctionCaller<Taylor>.Call(FlatFunction function, Taylor[] arguments) => SeriesCall.Call(function, arguments);

    internal double ValueAt(int point) =>
        data is TiledBatch batch ? batch.Tiles[point / batch.Width][point % batch.Width] : ((double[]?)data)?[Shape is null ? 0 : point] ?? 0;

    /// <summary>The same coefficients under another order, no higher, or another owner.</summary>
    internal Taylor View(SeriesShape shape) => Shape is null ? this : new(shape, data!);

    private Taylor Tile(int index, int width, SeriesShape narrow) => Shape is null
        ? this
        : new(narrow, data is TiledBatch batch && batch.Width == width ? batch.Tiles[index] : TiledBatch.Cut(Coefficients, Shape, index * width, narrow.Points));

    private static double Single(ReadOnlySpan<double> values) => values.Length == 1
        ? values[0]
        : throw new InvalidOperationException($"This series is a batch of {values.Length} points. Use Values, Row, Derivatives or AtPoint.");

    private static Taylor Apply<TRule>(Taylor a, Taylor b) where TRule : IRule
    {
        if (SeriesShape.Common(a.Shape, b.Shape) is not { } shape)
            return TRule.Value(a.Value, b.Value);
        int width = TiledBatch.WidthFor(shape);
        if (shape.Points <= width)
            return SeriesFunctions<TRule>.Apply(shape, a, b);
        double[][] tiles = new double[(shape.Points + width - 1) / width][];
        for (int t = 0; t < tiles.Length; t++)
        {
            SeriesShape narrow = shape with { Points = Math.Min(width, shape.Points - t * width) };
            tiles[t] = (double[])SeriesFunctions<TRule>.Apply(narrow, a.Tile(t, width, narrow), b.Tile(t, width, narrow)).data!;
        }
        return new(shape, new TiledBatch(shape, width, tiles));
    }

    private static double Decide<TRule>(Taylor a, Taylor b) where TRule : IStepRule
    {
        double outcome = TRule.Value(a.ValueAt(0), b.ValueAt(0));
        for (int point = 1, points = SeriesShape.Common(a.Shape, b.Shape)?.Points ?? 1; point < points; point++)
        {
            if (!TRule.Value(a.ValueAt(point), b.ValueAt(point)).Equals(outcome))
            {
                throw new BranchChangedException(
                    $"A comparison comes out differently at points 0 and {point} of a batch. Use Min, Max, Abs or Clamp, or DifferentiableFunction, which then takes the points one by one.");
            }
        }
        return outcome;
    }
}
