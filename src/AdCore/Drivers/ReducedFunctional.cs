using System.Diagnostics;
using MathNet.Numerics.LinearAlgebra;

namespace AdGen;

/// <summary>A recorded scalar as a function of some controls, which are flattened into one array in the order given.</summary>
/// <remarks>Derivatives are taken at the last point evaluated. Other functionals, and the tape itself, keep their own points.</remarks>
public sealed class ReducedFunctional
{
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
    public ReducedFunctional(AdScalar functional, ReadOnlySpan<Control> controls, ReadOnlySpan<Control> parameters = default, Tape? tape = null) =>
        Replayer = new Replayer([functional], controls, parameters, tape);

    private ReducedFunctional(Func<AdVector, AdVector, AdScalar> function, ReadOnlySpan<double> point, ReadOnlySpan<double> parameters) =>
        Replayer = new Replayer((x, p) => function(x, p), point, parameters);

    /// <summary>The number of doubles in all the controls.</summary>
    public int Size => Reduction.InputSize;

    /// <summary>A copy of the last point evaluated, or else the recorded one.</summary>
    public double[] Point => Reduction.Point.ToArray();

    /// <summary>The value at <see cref="Point"/>.</summary>
    [DebuggerBrowsable(DebuggerBrowsableState.Never)] // Reading it may replay the tape.
    public double Value => Reduction.Value()[0];

    internal Replayer Replayer { get; }

    private Reduction Reduction => Replayer.Reduction;

    private MatrixAssembler HessianAssembler => new(Size, Size, widest: 1, (direction, _, _) => HessianAction(direction));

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
    public double Evaluate(ReadOnlySpan<double> point) => Replayer.MoveTo(point, Reduction.Parameters)[0];

    /// <summary>Gives the parameters new values, flattened in order, and replays at <see cref="Point"/>.</summary>
    public void SetParameters(ReadOnlySpan<double> values) => Replayer.MoveTo(Reduction.Point, values);

    /// <summary>The partial derivatives at <see cref="Point"/>.</summary>
    public double[] Derivative() => Reduction.Adjoint([1.0]);

    /// <summary>The <see cref="Derivative"/> through the controls' Riesz maps: the direction of steepest ascent in their inner products.</summary>
    public double[] Gradient() => Reduction.RieszMap(Derivative());

    /// <summary>The derivative along a direction, by a forward sweep.</summary>
    public double Tangent(ReadOnlySpan<double> direction) => Reduction.Tangent(direction)[0];

    /// <summary>The matrix of second derivatives times a direction.</summary>
    /// <exception cref="MissingDerivativeException">A tagged method or block on the way has no second-order rule.</exception>
    public double[] HessianAction(ReadOnlySpan<double> direction) => Reduction.HessianAction(direction, [1.0]);

    /// <summary>The inner product of two directions, summed over the controls.</summary>
    public double InnerProduct(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Reduction.InnerProduct(a, b);

    /// <summary>The matrix of second derivatives, by a Hessian action for each column.</summary>
    public Matrix<double> Hessian() => HessianAssembler.Dense();

    /// <summary>Where the Hessian can be other than zero, at any point to which the recording can be replayed.</summary>
    /// <exception cref="InvalidOperationException">A tagged method or block hides so much that the pattern would be dense.</exception>
    public SparsityPattern HessianPattern() => Reduction.Linearize(linearization => linearization.HessianPattern);

    /// <summary>The Hessian as a sparse matrix, by a Hessian action for each colour of its pattern.</summary>
    /// <param name="pattern">Both triangles, in place of <see cref="HessianPattern"/>.</param>
    /// <exception cref="ArgumentException">The pattern lacks a place at which the Hessian is not zero.</exception>
    public Matrix<double> SparseHessian(SparsityPattern? pattern = null) => HessianAssembler.Sparse(pattern ?? HessianPattern(), isTrusted: pattern is null);

    /// <summary>The start of its point. Printing replays nothing.</summary>
    public override string ToString() => $"Functional at {ArrayText.Of(Reduction.Point)}";
}
