using System.ComponentModel;
using System.Runtime.CompilerServices;
using AdGen.Elementary;
using MathNet.Numerics.LinearAlgebra;

namespace AdGen.CompilerServices;

/// <summary>For generated code: one active input or output of a <see cref="RuleCall"/>. If the argument was null, so are its values, and its buffers are empty.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly ref struct Port
{
    private readonly RuleCall call;
    private readonly int index;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Port(RuleCall call, int index)
    {
        this.call = call;
        this.index = index;
    }

    /// <summary>The saved value of a scalar.</summary>
    public double Value => call.Scalars[index];

    /// <summary>The saved elements of a vector, for code that only reads them.</summary>
    public double[] SharedArray => Variable?.Flat!;

    /// <summary>The tangent, adjoint or partial derivative, whichever the rule deals in.</summary>
    public Span<double> Derivative => call.DerivativeOf(index);

    /// <summary>The <see cref="Derivative"/> of a scalar.</summary>
    public ref double ScalarDerivative => ref call.Derivatives[call.Starts[index]];

    /// <summary>For a Hessian rule, the tangent.</summary>
    public Span<double> Direction => call.Directions[call.Starts[index]..call.Starts[index + 1]];

    /// <summary>The <see cref="Direction"/> of a scalar.</summary>
    public double ScalarDirection => call.Directions[call.Starts[index]];

    private BlockVariable? Variable => call.Block.Recording.ObjectAt(call.Block.EdgeSlots[index]);

    private string Name => call.Block.RuleSet.Ports[index];

    /// <summary>A plain copy of the saved value.</summary>
    public T Copy<T>() where T : notnull => Variable is { } variable ? PlainValues.Restore<T>(variable.Kind!, variable.Snapshot) : default!;

    /// <summary>A copy of <see cref="Derivative"/> in the shape of the value.</summary>
    public T DerivativeAs<T>() where T : notnull => Shaped<T>(Derivative);

    /// <summary>A copy of <see cref="Direction"/> in the shape of the value.</summary>
    public T DirectionAs<T>() where T : notnull => Shaped<T>(Direction);

    /// <summary>Takes what a rule gave for this port.</summary>
    public void SetDerivative(ReadOnlySpan<double> derivative)
    {
        if (PlainValues.Mismatch(Derivative.Length, derivative.Length) is { } mismatch)
            throw WrongShape(mismatch);
        derivative.CopyTo(Derivative);
    }

    /// <inheritdoc cref="SetDerivative(ReadOnlySpan{double})"/>
    public void SetDerivative<T>(T? derivative) where T : notnull
    {
        if (Variable is not { } variable)
            return;
        if (PlainValues.Mismatch(variable.Kind!, variable.Size, derivative) is { } mismatch)
            throw WrongShape(mismatch);
        PlainValues.ToFlat(variable.Kind!, derivative!).CopyTo(Derivative);
    }

    /// <summary>Takes the derivative of all outputs with respect to this input, and applies it.</summary>
    public void SetJacobian(Matrix<double>? jacobian)
    {
        Span<double> input = Derivative, outputs = call.OutputDerivatives;
        if (input.IsEmpty)
            return;
        if (jacobian is null || (jacobian.RowCount, jacobian.ColumnCount) != (outputs.Length, input.Length))
            throw WrongShape((jacobian is null ? "null" : PlainValues.Elements(jacobian.RowCount, jacobian.ColumnCount), PlainValues.Elements(outputs.Length, input.Length)));
        if (call.TakeEntry is { } take)
        {
            foreach ((int row, int column, double slope) in jacobian.EnumerateIndexed(Zeros.AllowSkip))
                take(row, call.Starts[index] + column, slope);
        }
        else if (jacobian.AsColumnMajorArray() is { } dense)
        {
            ApplyDense(dense, input, outputs);
        }
        else
        {
            ApplySparse(jacobian, input, outputs);
        }
    }

    /// <summary>Takes a scalar output from a replay.</summary>
    public void SetValue(double value) => call.Scalars[index] = value;

    /// <summary>Takes an output from a replay.</summary>
    public void SetValue(ReadOnlySpan<double> value) => SetNewValue(value.ToArray());

    /// <summary>Takes an output from a replay.</summary>
    public void SetValue<T>(T? value) where T : notnull
    {
        if (VariableFor(value) is { } variable)
            variable.Snapshot = PlainValues.Capture(variable.Kind!, value!);
    }

    /// <summary>Takes an array to which nothing else refers from a replay, without copying it.</summary>
    public void SetNewValue(double[] value) => VariableFor(value)?.Snapshot = value;

    /// <summary>Checks that a replay left its copy of this input as it was.</summary>
    public void RequireUnchanged<T>(T? copy) where T : notnull
    {
        if (Variable is { } variable)
            PlainValues.RequireUnchanged(variable.Kind!, variable.Snapshot, copy!, Name);
    }

    private BlockVariable? VariableFor<T>(T? replayed) where T : notnull => Variable is { } variable && PlainValues.Mismatch(variable.Kind!, variable.Size, replayed) is var (actual, expected)
        ? throw new BranchChangedException(
            $"At this point {call.Block.RuleSet.Method} gives {actual} for '{Name}', where it gave {expected} when recorded. Use ReducedFunctional.Record, which records again.")
        : Variable;

    private T Shaped<T>(ReadOnlySpan<double> flat) where T : notnull =>
        Variable is { } variable ? PlainValues.FromFlat<T>(variable.Kind!, variable.Snapshot, flat) : default!;

    private void ApplyDense(ReadOnlySpan<double> byColumn, Span<double> input, Span<double> outputs)
    {
        for (int j = 0; j < input.Length; j++)
        {
            ReadOnlySpan<double> column = byColumn.Slice(j * outputs.Length, outputs.Length);
            if (call.IsReverse)
                input[j] = ChainKernels.Dot(column, outputs);
            else
                ChainKernels.AddScaled(input[j], column, outputs);
        }
    }

    private void ApplySparse(Matrix<double> jacobian, Span<double> input, Span<double> outputs)
    {
        foreach ((int i, int j, double slope) in jacobian.EnumerateIndexed(Zeros.AllowSkip))
        {
            if (call.IsReverse)
                input[j] += ChainProduct.Value(slope, outputs[i]);
            else
                outputs[i] += ChainProduct.Value(slope, input[j]);
        }
    }

    private BlockException WrongShape((string Actual, string Expected) mismatch) =>
        new(call.Block, $"The {call.Block.RuleSet.Describe(call.Form)} gave {mismatch.Actual} for '{Name}', which needs {mismatch.Expected}.");
}
