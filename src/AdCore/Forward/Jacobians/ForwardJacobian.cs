using MathNet.Numerics.LinearAlgebra;

namespace AdGen.Forward;

/// <summary>The value of a function and its Jacobian for each input, found without a tape.</summary>
public sealed class ForwardJacobian
{
    private static int lastPass;

    private ForwardJacobian(double[] value, Matrix<double>[] jacobians) => (Value, Jacobians) = (value, jacobians);

    /// <summary>The outputs.</summary>
    public double[] Value { get; }

    /// <summary>A matrix for each input that is not constant, in the order declared, with a row per output.</summary>
    public IReadOnlyList<Matrix<double>> Jacobians { get; }

    /// <summary>Runs a function once for every eight elements of its variable inputs.</summary>
    /// <param name="function">Gets an array for each input, in order; that of a scalar has one element. It must give the same values each time.</param>
    /// <param name="inputs">Scalars, arrays and constants.</param>
    public static ForwardJacobian Of(Func<Jet[][], Jet[]> function, params ReadOnlySpan<ForwardInput> inputs)
    {
        ArgumentNullException.ThrowIfNull(function);
        int columns = 0, variables = 0;
        foreach (ForwardInput input in inputs)
        {
            ArgumentNullException.ThrowIfNull(input, nameof(inputs));
            (columns, variables) = input.IsConstant ? (columns, variables) : (columns + input.Values.Length, variables + 1);
        }

        ForwardJacobian? result = null;
        for (int first = 0; first < columns || result is null; first += Jet.Directions)
        {
            // An id beside its complement: no bitwise or of other marks can equal it.
            uint id = (uint)Interlocked.Increment(ref lastPass);
            long pass = (long)((ulong)id << 32 | ~id);
            Jet[] outputs = function(Seed(inputs, first, pass)) ?? throw new InvalidOperationException("The function returned null.");
            result ??= new ForwardJacobian(Array.ConvertAll(outputs, output => output.Value), NewMatrices(inputs, variables, outputs.Length));
            result.Check(outputs, pass);
            result.Store(outputs, first);
        }
        return result;
    }

    /// <summary>The two properties.</summary>
    public void Deconstruct(out double[] value, out IReadOnlyList<Matrix<double>> jacobians) => (value, jacobians) = (Value, Jacobians);

    /// <summary>The first few outputs, and the number of Jacobians.</summary>
    public override string ToString() => FormattableString.Invariant($"{ArrayText.Of(Value)} with {Jacobians.Count} Jacobians");

    private static Matrix<double>[] NewMatrices(ReadOnlySpan<ForwardInput> inputs, int variables, int rows)
    {
        var matrices = new Matrix<double>[variables];
        int next = 0;
        foreach (ForwardInput input in inputs)
        {
            if (!input.IsConstant)
                matrices[next++] = Matrix<double>.Build.Dense(rows, input.Values.Length);
        }
        return matrices;
    }

    private static Jet[][] Seed(ReadOnlySpan<ForwardInput> inputs, int firstColumn, long pass)
    {
        // Each unit direction is a window on this.
        ReadOnlySpan<double> units = [0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0];
        var arguments = new Jet[inputs.Length][];
        int lane = -firstColumn;
        for (int k = 0; k < inputs.Length; k++)
        {
            double[] values = inputs[k].Values;
            Jet[] argument = arguments[k] = GC.AllocateUninitializedArray<Jet>(values.Length);
            for (int i = 0; i < values.Length; i++)
                argument[i] = inputs[k].IsConstant ? values[i] : Jet.From(values[i], units[((uint)lane++ < Jet.Directions ? Jet.Directions + 1 - lane : 0)..], pass);
        }
        return arguments;
    }

    private void Check(Jet[] outputs, long pass)
    {
        bool isSame = outputs.Length == Value.Length;
        for (int i = 0; i < outputs.Length; i++)
        {
            if (outputs[i].Passes != 0 && outputs[i].Passes != pass)
            {
                throw new InvalidOperationException(
                    "The function used a Jet from another run, which would mix their derivatives. Do not keep Jets between runs, or capture them from an enclosing Jacobian.");
            }
            isSame = isSame && outputs[i].Value.Equals(Value[i]);
        }
        if (!isSame)
            throw new InvalidOperationException("The function gave other values when it was run again for further inputs. Draw random numbers, and change state, outside it.");
    }

    private void Store(Jet[] outputs, int firstColumn)
    {
        int offset = -firstColumn;
        for (int k = 0; k < Jacobians.Count; offset += Jacobians[k++].ColumnCount)
        {
            double[] byColumn = Jacobians[k].AsColumnMajorArray();
            for (int lane = Math.Max(0, offset); lane < Math.Min(Jet.Directions, offset + Jacobians[k].ColumnCount); lane++)
            {
                Span<double> column = byColumn.AsSpan((lane - offset) * outputs.Length, outputs.Length);
                for (int row = 0; row < column.Length; row++)
                    column[row] = outputs[row].Tangent(lane);
            }
        }
    }
}
