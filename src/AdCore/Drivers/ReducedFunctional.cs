namespace AdGen;

/// <summary>A recorded scalar as a function of some controls, which are flattened into one array in the order given.</summary>
/// <remarks>Derivatives are taken at the last point evaluated. Other functionals, and the tape itself, keep their own points.</remarks>
public sealed class ReducedFunctional
{
    private readonly Func<AdVector, AdVector, AdScalar>? function;
    private Tape? ownTape;
    private Reduction reduction;

    /// <summary>Makes a functional from what the working tape, or one that encloses it, has recorded.</summary>
    /// <exception cref="ArgumentException">There is no control, or one is named twice.</exception>
    public ReducedFunctional(AdScalar functional, params ReadOnlySpan<Control> controls)
        : this(functional, controls, [], null)
    {
    }

    /// <summary>Makes a functional from what a tape has recorded.</summary>
    /// <param name="functional">The output.</param>
    /// <param name="controls">The variables to differentiate with respect to.</param>
    /// <param name="parameters">Variables that <see cref="SetParameters"/> can change, and that get no derivatives.</param>
    /// <param name="tape">The tape or a copy of it, if it is not the working tape or one that encloses it.</param>
    public ReducedFunctional(AdScalar functional, ReadOnlySpan<Control> controls, ReadOnlySpan<Control> parameters = default, Tape? tape = null)
    {
        if (controls.IsEmpty || controls[0] is null)
            throw new ArgumentException("A functional needs at least one control.", nameof(controls));
        reduction = new Reduction(tape ?? Scope.Find(controls[0].Handle.RecordingId), new Operand(functional), controls, parameters);
    }

    private ReducedFunctional(Func<AdVector, AdVector, AdScalar> function, ReadOnlySpan<double> point, ReadOnlySpan<double> parameters)
    {
        this.function = function;
        reduction = RecordAt(point, parameters);
    }

    /// <summary>The number of doubles in all the controls.</summary>
    public int Size => reduction.InputSize;

    /// <summary>A copy of the last point evaluated, or else the recorded one.</summary>
    public double[] Point => reduction.Point.ToArray();

    /// <summary>The value at <see cref="Point"/>.</summary>
    public double Value => reduction.Value()[0];

    /// <summary>Records a function on a tape of its own, and again whenever a comparison in it comes out differently.</summary>
    public static ReducedFunctional Record(Func<AdVector, AdScalar> function, ReadOnlySpan<double> point)
    {
        ArgumentNullException.ThrowIfNull(function);
        return new ReducedFunctional((x, _) => function(x), point, []);
    }

    /// <summary>Records a function of controls and of parameters, which <see cref="SetParameters"/> can change and which get no derivatives.</summary>
    public static ReducedFunctional Record(Func<AdVector, AdVector, AdScalar> function, ReadOnlySpan<double> point, ReadOnlySpan<double> parameters)
    {
        ArgumentNullException.ThrowIfNull(function);
        return new ReducedFunctional(function, point, parameters);
    }

    /// <summary>Replays the tape at a new point. If that fails, the point stays as it was.</summary>
    /// <exception cref="BranchChangedException">A comparison comes out differently, and the functional was not made by <c>Record</c>.</exception>
    public double Evaluate(ReadOnlySpan<double> point) => MoveTo(point, reduction.Parameters);

    /// <summary>Gives the parameters new values, flattened in order, and replays at <see cref="Point"/>.</summary>
    public void SetParameters(ReadOnlySpan<double> values) => MoveTo(reduction.Point, values);

    /// <summary>The partial derivatives at <see cref="Point"/>.</summary>
    public double[] Derivative() => reduction.Adjoint([1.0]);

    /// <summary>The <see cref="Derivative"/> through the controls' Riesz maps: the direction of steepest ascent in their inner products.</summary>
    public double[] Gradient() => RieszMap(Derivative());

    /// <summary>The derivative along a direction, by a forward sweep.</summary>
    public double Tangent(ReadOnlySpan<double> direction) => reduction.Tangent(direction)[0];

    /// <summary>The matrix of second derivatives times a direction.</summary>
    /// <exception cref="MissingDerivativeException">A tagged method or block on the way has no second-order rule.</exception>
    public double[] HessianAction(ReadOnlySpan<double> direction) => reduction.HessianAction(direction, [1.0]);

    /// <summary>The inner product of two directions, summed over the controls.</summary>
    public double InnerProduct(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => reduction.InnerProduct(a, b);

    internal double[] RieszMap(ReadOnlySpan<double> derivative) => reduction.RieszMap(derivative);

    /// <summary>Goes back to an earlier point, without calling user code unless the functional may have been recorded again since.</summary>
    internal void ReturnTo(ReadOnlySpan<double> point)
    {
        if (function is null)
            reduction.ResetPoint(point);
        else if (!point.SequenceEqual(reduction.Point))
            Evaluate(point);
    }

    private double MoveTo(ReadOnlySpan<double> point, ReadOnlySpan<double> parameters)
    {
        try
        {
            return reduction.Evaluate(point, parameters)[0];
        }
        catch (BranchChangedException) when (function is not null)
        {
            reduction = RecordAt(point, parameters);
            return Value;
        }
    }

    private Reduction RecordAt(ReadOnlySpan<double> point, ReadOnlySpan<double> parameters)
    {
        (Tape tape, Reduction recorded) = FunctionRecorder.Reduce((x, p) => new Operand(function!(x, p)), point.ToArray(), parameters.ToArray());
        ownTape?.Dispose();
        ownTape = tape;
        return recorded;
    }
}
