using AdGen.Elementary;
using AdGen.Forward;

namespace AdGen;

/// <summary>An elementary function of the elements of two arrays, either of which may be one scalar.</summary>
internal sealed class ElementwiseBlock<TRule>(Recording recording) : ArrayBlock(recording) where TRule : IRule
{
    public override string Name => Function.NameOf<TRule>();

    /// <summary>Fills <paramref name="result"/>, a new array of the right shape.</summary>
    public static T Apply<T>(Operand a, Operand b, T result) where T : OverloadedType
    {
        ElementwiseKernels<TRule>.Values(
            a.Array is null ? [a.Scalar.Value] : (ReadOnlySpan<double>)(double[])a.Array.Snapshot,
            b.Array is null ? [b.Scalar.Value] : (ReadOnlySpan<double>)(double[])b.Array.Snapshot,
            (double[])result.Snapshot);
        if (Operand.RecordingFor(a, b) is not { } recording)
            return result;
        var block = new ElementwiseBlock<TRule>(recording);
        block.DependOn(a);
        block.DependOn(b);
        return block.AddOutput(result);
    }

    internal override bool TryLinearize(Partials partials)
    {
        ReadOnlySpan<double> a = ValuesOf(0), b = ValuesOf(1), y = Recording.ValuesAt(Output);
        (int node, int firstA, int firstB) = (partials.Nodes.Of(Output), NodeOf(partials, 0), NodeOf(partials, 1));
        for (int i = 0; i < y.Length && TRule.Coupling != Coupling.Flat; i++)
        {
            (int inA, int inB) = (a.Length == 1 ? 0 : i, b.Length == 1 ? 0 : i);
            if (typeof(TRule) == typeof(Multiply) && (IsAlwaysZero(0, a[inA]) || IsAlwaysZero(1, b[inB])))
                continue;
            (int left, int right) = (firstA < 0 ? firstA : firstA + inA, firstB < 0 ? firstB : firstB + inB);
            if (left >= 0)
                partials.Add(node + i, left, TRule.SlopeA(a[inA], b[inB], y[i]));
            if (right >= 0)
                partials.Add(node + i, right, TRule.SlopeB(a[inA], b[inB], y[i]));
            partials.Couple(TRule.Coupling, left, right);
        }
        return true;
    }

    protected override void Compute(Span<double> output) => ElementwiseKernels<TRule>.Values(ValuesOf(0), ValuesOf(1), output);

    protected override void EvaluateTangent()
    {
        for (int operand = 0; operand < 2; operand++)
        {
            if (HasTangent(operand))
                AddWeightedSlopes(operand, DerivativeOf(State.Tangents, operand), State.Tangents, Output);
        }
    }

    protected override void PullBack(DerivativeField field)
    {
        for (int operand = 0; operand < 2; operand++)
        {
            if (IsMarked(operand))
                AddWeightedSlopes(operand, field[Output], field, DependencySlots[operand]);
        }
    }

    protected override void AddCurvature()
    {
        if (Rules.IsSum<TRule>())
            return;
        ReadOnlySpan<double> a = ValuesOf(0), b = ValuesOf(1), y = Recording.ValuesAt(Output), weights = State.Adjoints[Output];
        ReadOnlySpan<double> da = HasTangent(0) ? DerivativeOf(State.Tangents, 0) : [0], db = HasTangent(1) ? DerivativeOf(State.Tangents, 1) : [0];
        ReadOnlySpan<double> dy = State.Tangents[Output];
        for (int operand = 0; operand < 2; operand++)
        {
            if (!IsMarked(operand))
                continue;
            Span<double> target = DerivativeOf(State.Hessians, operand);
            for (int i = 0; i < y.Length; i++)
            {
                Dual<double> left = new(At(a, i), At(da, i)), right = new(At(b, i), At(db, i)), result = new(y[i], dy[i]);
                Dual<double> slope = operand == 0 ? TRule.SlopeA(left, right, result) : TRule.SlopeB(left, right, result);
                target[target.Length == 1 ? 0 : i] += ChainProduct.Value(weights[i], slope.Tangent);
            }
        }

        static double At(ReadOnlySpan<double> values, int i) => values[values.Length == 1 ? 0 : i];
    }

    private void AddWeightedSlopes(int operand, ReadOnlySpan<double> weights, DerivativeField field, int target)
    {
        Span<double> total = field.Claim(target, out bool isNew);
        ElementwiseKernels<TRule>.AddWeightedSlopes(operand == 0, ValuesOf(0), ValuesOf(1), Recording.ValuesAt(Output), weights, total, isNew);
    }
}
