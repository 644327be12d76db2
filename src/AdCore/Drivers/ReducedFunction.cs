using System.Diagnostics;
using MathNet.Numerics.LinearAlgebra;

namespace AdGen;

/// <summary>Recorded outputs as a function of some controls. Both are flattened into one array in the order given.</summary>
/// <remarks>Derivatives are taken at the last point evaluated. Other functions, and the tape itself, keep their own points.</remarks>
public sealed class ReducedFunction
{
    /// <summary>Makes a function from what a tape has recorded.</summary>
    /// <param name="outputs">Scalars, arrays or other overloaded values.</param>
    /// <param name="controls">The variables to differentiate with respect to.</param>
    /// <param name="parameters">Variables that <see cref="SetParameters"/> can change, and that get no derivatives.</param>
    /// <param name="tape">The tape or a copy of it, if it is not the working tape or one that encloses it.</param>
    public ReducedFunction(ReadOnlySpan<FunctionOutput> outputs, ReadOnlySpan<Control> controls, ReadOnlySpan<Control> parameters = default, Tape? tape = null) =>
        Replayer = new Replayer(outputs, controls, parameters, tape);

    private ReducedFunction(Replayer replayer) => Replayer = replayer;

    /// <summary>The number of doubles in all the controls.</summary>
    public int Size => Reduction.InputSize;

    /// <summary>The number of doubles in all the outputs.</summary>
    public int OutputSize => Reduction.OutputSize;

    /// <summary>A copy of the last point evaluated, or else the recorded one.</summary>
    public double[] Point => Reduction.Point.ToArray();

    /// <summary>The outputs at <see cref="Point"/>.</summary>
    [DebuggerBrowsable(DebuggerBrowsableState.Never)] // Reading it may replay the tape.
    public double[] Value => Reduction.Value();

    internal Replayer Replayer { get; }

    private Reduction Reduction => Replayer.Reduction;

    /// <summary>Records a function on a tape of its own, and again whenever a comparison in it comes out differently.</summary>
    public static ReducedFunction Record(Func<AdVector, AdVector> function, ReadOnlySpan<double> point)
    {
        ArgumentNullException.ThrowIfNull(function);
        return Record((x, _) => function(x), point, []);
    }

    /// <summary>Records a function of controls and of parameters, which <see cref="SetParameters"/> can change and which get no derivatives.</summary>
    public static ReducedFunction Record(Func<AdVector, AdVector, AdVector> function, ReadOnlySpan<double> point, ReadOnlySpan<double> parameters)
    {
        ArgumentNullException.ThrowIfNull(function);
        return new(new Replayer((x, p) => new FunctionOutput(function(x, p) ?? throw new InvalidOperationException("The function returned null.")), point, parameters));
    }

    /// <inheritdoc cref="ReducedFunctional.Evaluate"/>
    public double[] Evaluate(ReadOnlySpan<double> point) => Replayer.MoveTo(point, Reduction.Parameters);

    /// <inheritdoc cref="ReducedFunctional.SetParameters"/>
    public void SetParameters(ReadOnlySpan<double> values) => Replayer.MoveTo(Reduction.Point, values);

    /// <summary>The Jacobian times a direction.</summary>
    public double[] Tangent(ReadOnlySpan<double> direction) => Reduction.Tangent(direction);

    /// <summary>The transposed Jacobian times a weight for each output element.</summary>
    public double[] Adjoint(ReadOnlySpan<double> weights) => Reduction.Adjoint(weights);

    /// <summary>The Hessian of the weighted sum of the outputs, times a direction.</summary>
    public double[] HessianAction(ReadOnlySpan<double> direction, ReadOnlySpan<double> weights) => Reduction.HessianAction(direction, weights);

    /// <summary>The whole Jacobian, by forward or reverse sweeps, whichever need fewer directions.</summary>
    public Matrix<double> Jacobian() => Reduction.DenseJacobian();

    /// <summary>The <see cref="Jacobian"/> in blocks, as <c>[output][control]</c>.</summary>
    public JacobianBlock[][] JacobianMatrix()
    {
        Matrix<double> whole = Jacobian();
        return [.. Laid(Reduction.Outputs).Select(output => Laid(Reduction.Controls).Select(control => new JacobianBlock(
            Matrix<double>.Build.Dense(output.Part.Size, control.Part.Size, (i, j) => whole.At(output.Start + i, control.Start + j)), output.Part.Shape, control.Part.Shape)).ToArray())];

        static IEnumerable<(FlatPart Part, int Start)> Laid(FlatPart[] parts)
        {
            for (int i = 0, start = 0; i < parts.Length; start += parts[i++].Size)
                yield return (parts[i], start);
        }
    }

    /// <summary>Where the Jacobian can be other than zero, at any point to which the recording can be replayed.</summary>
    /// <exception cref="InvalidOperationException">A tagged method or block hides so much that the pattern would be dense.</exception>
    public SparsityPattern JacobianPattern() => Reduction.Linearize(linearization => linearization.JacobianPattern);

    /// <summary>The Jacobian as a sparse matrix, by a direction for each colour of its pattern.</summary>
    /// <param name="pattern">In place of <see cref="JacobianPattern"/>.</param>
    /// <exception cref="ArgumentException">The pattern lacks a place at which the Jacobian is not zero.</exception>
    public Matrix<double> SparseJacobian(SparsityPattern? pattern = null) => Reduction.SparseJacobian(pattern);

    /// <summary>Its number of outputs, and the start of its point. Printing replays nothing.</summary>
    public override string ToString() => FormattableString.Invariant($"Function with {OutputSize} outputs at {ArrayText.Of(Reduction.Point)}");
}
