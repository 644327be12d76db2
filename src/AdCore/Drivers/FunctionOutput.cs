namespace AdGen;

/// <summary>An output of a <see cref="ReducedFunction"/>. Scalars, vectors, matrices and other overloaded types convert to it implicitly.</summary>
public sealed class FunctionOutput
{
    /// <summary>Makes an output of a scalar.</summary>
    public FunctionOutput(AdScalar value) => (Handle, Shape, Values) = (value.Handle, [], [value.Value]);

    /// <summary>Makes an output of the current version of a value.</summary>
    public FunctionOutput(OverloadedType value)
    {
        ArgumentNullException.ThrowIfNull(value);
        (Handle, Shape, Values) = (value.Variable?.Handle ?? default, value.DimensionsFor(value.Size), value.Flatten(value.Snapshot));
    }

    internal Handle Handle { get; }

    internal int[] Shape { get; }

    /// <summary>What it stays at if it is a constant.</summary>
    internal double[] Values { get; }

    /// <summary>The first few recorded values.</summary>
    public override string ToString() => ArrayText.Of(Values);

    /// <inheritdoc cref="FunctionOutput(AdScalar)"/>
    public static implicit operator FunctionOutput(AdScalar value) => new(value);

    /// <inheritdoc cref="FunctionOutput(OverloadedType)"/>
    public static implicit operator FunctionOutput(OverloadedType value) => new(value);
}
