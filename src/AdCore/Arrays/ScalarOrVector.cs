namespace AdGen;

/// <summary>An argument of an elementwise method with several parameters: a vector, or a scalar that meets each element.</summary>
public readonly struct ScalarOrVector
{
    private ScalarOrVector(Operand operand) => Operand = operand;

    internal Operand Operand { get; }

    /// <summary>The same value for each element.</summary>
    public static implicit operator ScalarOrVector(AdScalar value) => new(new Operand(value));

    /// <summary>The same constant for each element.</summary>
    public static implicit operator ScalarOrVector(double value) => (AdScalar)value;

    /// <summary>A value for each element.</summary>
    public static implicit operator ScalarOrVector(AdVector values) => new(new Operand(values ?? throw new ArgumentNullException(nameof(values))));

    /// <summary>A constant for each element.</summary>
    public static implicit operator ScalarOrVector(double[] values) => (AdVector)values;
}
