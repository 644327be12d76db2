namespace AdGen;

/// <summary>The <see cref="BlockVariable"/> of an <see cref="AdScalar"/>: a handle on its packed record.</summary>
public sealed class ScalarVariable : BlockVariable
{
    internal ScalarVariable(Recording recording, int slot)
        : base(recording, slot)
    {
    }

    /// <summary>The value at the tape's point. Set it on an input to move that point, or on an output while recomputing.</summary>
    public double SavedOutput
    {
        get => Values[0];
        set
        {
            PrepareToSetValue();
            Recording.Records[Slot].Value = value;
        }
    }

    /// <summary>The tangent. Set it to seed <see cref="Tape.EvaluateTangent"/>.</summary>
    public double TangentValue
    {
        get => Tangent[0];
        set => Set(Recording.State.Tangents, [value]);
    }

    /// <summary>The adjoint. Set it to seed <see cref="Tape.EvaluateAdjoint"/>.</summary>
    public double AdjointValue
    {
        get => Adjoint[0];
        set => Set(Recording.State.Adjoints, [value]);
    }

    /// <summary>The derivative of the adjoint along the tangents, after <see cref="Tape.EvaluateHessian"/>.</summary>
    public double HessianValue
    {
        get => Hessian[0];
        set => Set(Recording.State.Hessians, [value]);
    }

    internal override void SetSavedOutput(object value) =>
        SavedOutput = value as double? ?? throw new InvalidCastException($"The output is a double, not a {value?.GetType().Name ?? "null"}.");
}
