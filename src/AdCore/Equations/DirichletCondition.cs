namespace AdGen.Solvers;

/// <summary>Fixes some elements of an unknown, in place of the equations with the same indices. The values may be variables.</summary>
public sealed class DirichletCondition
{
    private readonly int[] indices;
    private readonly AdScalar[] values;

    /// <summary>Gives each element its own value.</summary>
    public DirichletCondition(IEnumerable<int> indices, AdVector values)
    {
        ArgumentNullException.ThrowIfNull(values);
        (this.indices, this.values) = ([.. indices ?? throw new ArgumentNullException(nameof(indices))], values.ToScalars());
        Errors.RequireLength(this.indices.Length, values.Length, "the list of indices has", nameof(values));
    }

    /// <summary>Gives all the elements one value.</summary>
    public DirichletCondition(IEnumerable<int> indices, AdScalar value)
    {
        this.indices = [.. indices ?? throw new ArgumentNullException(nameof(indices))];
        values = Array.ConvertAll(this.indices, _ => value);
    }

    /// <summary>The elements that it fixes.</summary>
    public IReadOnlyList<int> Indices => indices.AsReadOnly();

    internal IEnumerable<(int Index, AdScalar Value)> Entries => indices.Zip(values);

    /// <summary>The same elements fixed at zero, as corrections and adjoints need them.</summary>
    public DirichletCondition Homogeneous() => new(indices, 0.0);

    /// <summary>Writes the values into a vector, recorded on the tape.</summary>
    public void Apply(AdVector vector)
    {
        ArgumentNullException.ThrowIfNull(vector);
        RequireWithin(vector.Length);
        foreach ((int index, AdScalar value) in Entries)
            vector[index] = value;
    }

    /// <summary>The first few elements that it fixes, with their values.</summary>
    public override string ToString() => ArrayText.List(Entries.Take(ArrayText.MostShown).Select(entry => FormattableString.Invariant($"{entry.Index}: {entry.Value.Value}")), indices.Length);

    internal void RequireWithin(int length)
    {
        if (Array.FindIndex(indices, index => (uint)index >= (uint)length) is >= 0 and int at)
            throw new ArgumentOutOfRangeException(nameof(length), $"A Dirichlet condition fixes element {indices[at]}, but there are {length}.");
    }
}
