namespace AdGen.Solvers;

/// <summary>A point with the value and derivative of what is being minimised.</summary>
/// <param name="Point">The controls.</param>
/// <param name="Value">NaN where a solve failed.</param>
/// <param name="Derivative">Zeros where the value is not finite.</param>
/// <param name="Reported">The value of the user's functional, which has no penalties and its own sign.</param>
internal sealed record Sample(double[] Point, double Value, double[] Derivative, double Reported)
{
    /// <summary>About how far the point is from meeting the constraints, in the units of the controls.</summary>
    public double Infeasibility { get; init; }

    public bool IsFinite => double.IsFinite(Value) && Flat.IsFinite(Derivative);

    /// <summary>The change of a value that is put down to rounding.</summary>
    public double Noise => 1e-13 * Math.Abs(Value);

    public double SlopeAlong(double[] direction) => Flat.Dot(Derivative, direction);
}

/// <summary>What an optimiser minimises.</summary>
internal abstract class Objective(Replayer replayer)
{
    public Replayer Replayer { get; } = replayer;

    /// <summary>Negative if the user's functional is being maximised.</summary>
    public virtual double Sign => 1;

    /// <summary>Throws where a solve fails.</summary>
    public abstract Sample Evaluate(double[] point);

    public abstract double[] HessianAction(double[] point, double[] direction);

    public double[] RieszMap(double[] derivative) => Replayer.Reduction.RieszMap(derivative);

    public virtual void LeaveAt(double[] point) => Replayer.ReturnTo(point);
}

/// <summary>A functional, or its negative.</summary>
internal sealed class SignedFunctional(Replayer replayer, double sign) : Objective(replayer)
{
    public override double Sign => sign;

    public override Sample Evaluate(double[] point)
    {
        double value = Replayer.At(point).Value()[0];
        return new Sample(point, sign * value, double.IsFinite(value) ? Replayer.Reduction.Adjoint([sign]) : new double[point.Length], value);
    }

    public override double[] HessianAction(double[] point, double[] direction) => Replayer.At(point).HessianAction(direction, [sign]);
}
