using MathNet.Numerics.LinearAlgebra;

namespace AdGen;

/// <summary>A function of a square matrix at one point, with the factorisation that its derivatives need. Its values are flat.</summary>
internal abstract class MatrixFunction
{
    public abstract double[] Value { get; }

    public abstract double[] Tangent(Matrix<double> direction);

    public abstract Matrix<double> Adjoint(double[] weights);

    /// <summary>The change of <see cref="Adjoint"/> as the matrix moves along a direction, and the weights along their own.</summary>
    public abstract Matrix<double> Hessian(Matrix<double> direction, double[] weights, double[] weightChanges);

    protected static Matrix<double> Symmetric(Matrix<double> matrix) => (matrix + matrix.Transpose()) / 2;
}

/// <summary>Records a <see cref="MatrixFunction"/>.</summary>
internal sealed class MatrixFunctionBlock(Recording recording, int size, Func<Matrix<double>, MatrixFunction> evaluate, MatrixFunction? function) : Block(recording)
{
    public override string Name { get; } = function!.GetType().Name;

    private MatrixFunction Current => function ??= evaluate(Finite(Recording.ValuesAt(Input), size));

    private int Input => DependencySlots[0];

    private Matrix<double> Direction => RowMajor.ToMathNet(Recording.State.Tangents.ToArray(Input), size, size);

    public static T Apply<T>(AdMatrix matrix, Func<Matrix<double>, MatrixFunction> evaluate, Func<double[], T> wrap) where T : OverloadedType
    {
        MatrixFunction function = evaluate(Finite(matrix.Elements, matrix.RowCount));
        if (Operand.RecordingFor(new Operand(matrix)) is not { } recording)
            return wrap(function.Value);
        var block = new MatrixFunctionBlock(recording, matrix.RowCount, evaluate, function);
        block.DependOn(matrix);
        return block.AddOutput(wrap(function.Value));
    }

    internal override void DropCaches() => function = null;

    protected override void Recompute() => Recording.SetValuesAt(Position, (function = evaluate(Finite(Recording.ValuesAt(Input), size))).Value);

    protected override void EvaluateTangent() => Recording.State.Tangents.Add(Position, Current.Tangent(Direction));

    protected override void EvaluateAdjoint() => Recording.State.Adjoints.Add(Input, Current.Adjoint(Recording.State.Adjoints.ToArray(Position)).ToRowMajorArray());

    protected override void EvaluateHessian()
    {
        SweepState state = Recording.State;
        state.Hessians.Add(Input, Current.Hessian(Direction, state.Adjoints.ToArray(Position), state.Hessians.ToArray(Position)).ToRowMajorArray());
    }

    private static Matrix<double> Finite(ReadOnlySpan<double> entries, int size) =>
        Flat.IsFinite(entries) ? RowMajor.ToMathNet(entries, size, size) : throw new SolveFailedException("A matrix that is not finite cannot be factorised.");
}
