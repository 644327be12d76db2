namespace AdGen;

/// <summary>An argument of an array operation: an array, or a scalar that meets each element.</summary>
internal readonly struct Operand
{
    public Operand(AdScalar scalar) => Scalar = scalar;

    public Operand(OverloadedType array) => Array = array;

    public AdScalar Scalar { get; }

    public OverloadedType? Array { get; }

    /// <summary>The recording that an operation on these goes to, or null if there is nothing to record.</summary>
    public static Recording? RecordingFor(params ReadOnlySpan<Operand> operands)
    {
        foreach (Operand operand in operands)
        {
            Handle handle = operand.Array is null ? operand.Scalar.Handle : operand.Array.Variable?.Handle ?? default;
            if (!handle.IsConstant)
                return ThreadContext.Current.RecordingFor(handle.RecordingId);
        }
        return null;
    }
}
