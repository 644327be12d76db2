namespace AdGen.Forward;

/// <summary>One input of a <see cref="ForwardJacobian"/>. A double or an array converts to a variable input.</summary>
public sealed class ForwardInput
{
    private ForwardInput(ReadOnlySpan<double> values, bool isConstant) => (Values, IsConstant) = (values.ToArray(), isConstant);

    internal double[] Values { get; }

    internal bool IsConstant { get; }

    /// <summary>A scalar variable.</summary>
    public static implicit operator ForwardInput(double value) => new([value], isConstant: false);

    /// <summary>A vector variable.</summary>
    public static implicit operator ForwardInput(double[] values) => new(values ?? throw new ArgumentNullException(nameof(values)), isConstant: false);

    /// <summary>A scalar or vector that the function gets like any other input, and that has no Jacobian.</summary>
    public static ForwardInput Constant(params ReadOnlySpan<double> values) => new(values, isConstant: true);
}
