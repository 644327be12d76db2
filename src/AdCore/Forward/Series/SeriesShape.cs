namespace AdGen.Forward;

/// <summary>What two series must share to be combined.</summary>
/// <param name="Tables">The monomials, to this order or beyond.</param>
/// <param name="Order">The highest degree kept.</param>
/// <param name="Points">The number of points.</param>
/// <param name="Owner">Set while a driver runs a function, to keep its variables apart from any others.</param>
internal sealed record SeriesShape(Monomials Tables, int Order, int Points, object? Owner = null)
{
    public int Variables => Tables.Variables;

    public int Coefficients => Tables.Start(Order + 1);

    public int Length => Coefficients * Points;

    public static SeriesShape Of(int variables, int order, int points, object? owner = null)
    {
        var shape = new SeriesShape(Monomials.Of(variables, order), order, points, owner);
        return points >= 1 && (long)shape.Coefficients * points <= Taylor.MaxBatchCoefficients
            ? shape
            : throw new ArgumentOutOfRangeException(nameof(points),
                $"A batch of {points} points with {shape.Coefficients} coefficients each was asked for. It needs a point, and at most {Taylor.MaxBatchCoefficients} coefficients in all.");
    }

    /// <summary>The shape of both, where null is a constant's and fits any.</summary>
    public static SeriesShape? Common(SeriesShape? a, SeriesShape? b)
    {
        if (a is null || b is null || ReferenceEquals(a, b))
            return a ?? b;
        if (a.Owner != b.Owner)
            throw new InvalidOperationException("A series from outside a function that is being differentiated was used inside it, which would mix their derivatives. Pass it as an input.");
        return (a.Variables, a.Order, a.Points) == (b.Variables, b.Order, b.Points) ? a : throw new ArgumentException($"A series {a} cannot be combined with one {b}.");
    }

    /// <summary>Where the coefficients of a degree are.</summary>
    public Range RangeOf(int degree) => (Tables.Start(degree) * Points)..(Tables.Start(degree + 1) * Points);

    public int IndexOf(ReadOnlySpan<int> multiIndex)
    {
        if (multiIndex.Length != Variables)
            throw new ArgumentException($"The multi-index has {multiIndex.Length} exponents, but the series has {Variables} variables.", nameof(multiIndex));
        int index = 0, left = Order;
        for (int variable = 0; variable < Variables; left -= multiIndex[variable++])
        {
            if (multiIndex[variable] < 0 || multiIndex[variable] > left)
                throw new ArgumentOutOfRangeException(nameof(multiIndex), $"There is no coefficient ({string.Join(", ", multiIndex.ToArray())}) in a series of order {Order}.");
            for (int k = 0; k < multiIndex[variable]; k++)
                index = Tables.Child(index, variable);
        }
        return index;
    }

    public override string ToString() => $"in {Variables} variables to order {Order} at {Points} points";
}
