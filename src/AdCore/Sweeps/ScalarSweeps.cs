using System.Runtime.CompilerServices;
using AdGen.Elementary;
using AdGen.Forward;
using static AdGen.Elementary.Rules;

namespace AdGen;

/// <summary>The four actions on a run of packed scalar records.</summary>
internal static class ScalarSweeps
{
    private const int Binary = (int)Form.Binary;
    private const int Right = (int)Form.ConstantRight;
    private const int Left = (int)Form.ConstantLeft;

    public static void Recompute(Recording recording, int from, int to)
    {
        RecordStore records = recording.Records;
        for (int slot = from; slot < to; slot++)
        {
            ref Record record = ref records[slot];
            if (!record.IsOperation)
                continue;
            double value = Evaluate(recording, in record);
            if (!record.IsGuard)
                record.Value = value;
            else if (!value.Equals(record.Value))
                throw BranchChanged(records, in record);
        }
    }

    public static double Evaluate(Recording recording, in Record record)
    {
        if (record.Form == Form.Element)
            return recording.Objects[record.C].Flat[record.B];
        (double a, double b) = Operands(recording.Records, in record);
        return record.Function.Value(a, b);
    }

    public static void Tangent(Recording recording, int from, int to)
    {
        RecordStore records = recording.Records;
        DerivativeField field = recording.State.Tangents;
        double[] tangent = field.Scalars;
        for (int slot = from; slot < to; slot++)
        {
            ref Record record = ref records[slot];
            if (record.Form == Form.Element)
            {
                tangent[slot] += field.ArrayOf(record.C)?[record.B] ?? 0;
            }
            else if (record.IsOperation)
            {
                (double a, double b) = Operands(records, in record);
                (double da, double db) = OperandTangents(tangent, in record);
                if (da != 0)
                    tangent[slot] += Chain(da, record.Function.SlopeA(a, b, record.Value));
                if (db != 0)
                    tangent[slot] += Chain(db, record.Function.SlopeB(a, b, record.Value));
            }
        }
    }

    public static void Adjoint(Recording recording, int from, int to)
    {
        RecordStore records = recording.Records;
        double[] adjoint = recording.State.Adjoints.Scalars;
        for (int slot = to - 1; slot >= from; slot--)
        {
            double weight = adjoint[slot];
            if (weight == 0)
                continue;
            ref Record record = ref records[slot];
            switch (record.Code)
            {
                case Function.AddCode | Binary: Both<Add>(records, in record, weight, adjoint); break;
                case Function.AddCode | Right: First<Add>(records, in record, weight, adjoint); break;
                case Function.AddCode | Left: Second<Add>(records, in record, weight, adjoint); break;
                case Function.SubtractCode | Binary: Both<Subtract>(records, in record, weight, adjoint); break;
                case Function.SubtractCode | Right: First<Subtract>(records, in record, weight, adjoint); break;
                case Function.SubtractCode | Left: Second<Subtract>(records, in record, weight, adjoint); break;
                case Function.MultiplyCode | Binary: Both<Multiply>(records, in record, weight, adjoint); break;
                case Function.MultiplyCode | Right: First<Multiply>(records, in record, weight, adjoint); break;
                case Function.MultiplyCode | Left: Second<Multiply>(records, in record, weight, adjoint); break;
                case Function.DivideCode | Binary: Both<Divide>(records, in record, weight, adjoint); break;
                case Function.DivideCode | Right: First<Divide>(records, in record, weight, adjoint); break;
                case (int)Form.Element: AddToElement(recording.State, recording.State.Adjoints, in record, weight); break;
                default: AnyAdjoint(records, in record, weight, adjoint); break;
            }
        }
    }

    /// <summary>The adjoint step together with its derivative along the tangents.</summary>
    public static void AdjointAndHessian(Recording recording, int from, int to)
    {
        RecordStore records = recording.Records;
        SweepState state = recording.State;
        double[] tangent = state.Tangents.Scalars, adjoint = state.Adjoints.Scalars, hessian = state.Hessians.Scalars;
        for (int slot = to - 1; slot >= from; slot--)
        {
            var weight = new Dual<double>(adjoint[slot], hessian[slot]);
            if (weight is { Value: 0, Tangent: 0 })
                continue;
            ref Record record = ref records[slot];
            if (record.Form == Form.Element)
            {
                AddToElement(state, state.Adjoints, in record, weight.Value);
                AddToElement(state, state.Hessians, in record, weight.Tangent);
            }
            else if (record.IsOperation)
            {
                (double valueA, double valueB) = Operands(records, in record);
                (double da, double db) = OperandTangents(tangent, in record);
                Dual<double> a = new(valueA, da), b = new(valueB, db), y = new(record.Value, tangent[slot]);
                if (record.Form != Form.ConstantLeft)
                    Accumulate(record.A, weight, record.Function.SlopeA(a, b, y));
                if (record.Form != Form.ConstantRight)
                    Accumulate(record.Form == Form.Binary ? record.B : record.A, weight, record.Function.SlopeB(a, b, y));
            }
        }

        void Accumulate(int operand, Dual<double> weight, Dual<double> slope)
        {
            adjoint[operand] += Chain(weight.Value, slope.Value);
            hessian[operand] += ChainKernels.SecondOrder(weight, slope);
        }
    }

    public static (double A, double B) Operands(RecordStore records, in Record record) => record.Form switch
    {
        Form.Binary => (records[record.A].Value, records[record.B].Value),
        Form.ConstantRight => (records[record.A].Value, record.Constant),
        _ => (record.Constant, records[record.A].Value),
    };

    private static (double A, double B) OperandTangents(double[] tangent, in Record record) => record.Form switch
    {
        Form.Binary => (tangent[record.A], tangent[record.B]),
        Form.ConstantRight => (tangent[record.A], 0),
        _ => (0, tangent[record.A]),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Both<TRule>(RecordStore records, in Record record, double weight, double[] adjoint) where TRule : IRule
    {
        double a = ValueFor<TRule>(records, record.A), b = ValueFor<TRule>(records, record.B);
        adjoint[record.A] += Weigh<TRule>(weight, TRule.SlopeA(a, b, record.Value));
        adjoint[record.B] += Weigh<TRule>(weight, TRule.SlopeB(a, b, record.Value));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void First<TRule>(RecordStore records, in Record record, double weight, double[] adjoint) where TRule : IRule =>
        adjoint[record.A] += Weigh<TRule>(weight, TRule.SlopeA(ValueFor<TRule>(records, record.A), record.Constant, record.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Second<TRule>(RecordStore records, in Record record, double weight, double[] adjoint) where TRule : IRule =>
        adjoint[record.A] += Weigh<TRule>(weight, TRule.SlopeB(record.Constant, ValueFor<TRule>(records, record.A), record.Value));

    // Sums have constant, finite slopes, so they need neither their operands nor the check for zero times infinity.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double ValueFor<TRule>(RecordStore records, int slot) => IsSum<TRule>() ? 0 : records[slot].Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Weigh<TRule>(double weight, double slope) => IsSum<TRule>() ? weight * slope : ChainProduct.Value(weight, slope);

    private static void AnyAdjoint(RecordStore records, in Record record, double weight, double[] adjoint)
    {
        if (!record.IsOperation)
            return;
        (double a, double b) = Operands(records, in record);
        if (record.Form != Form.ConstantLeft)
            adjoint[record.A] += Chain(weight, record.Function.SlopeA(a, b, record.Value));
        if (record.Form != Form.ConstantRight)
            adjoint[record.Form == Form.Binary ? record.B : record.A] += Chain(weight, record.Function.SlopeB(a, b, record.Value));
    }

    private static void AddToElement(SweepState state, DerivativeField field, in Record record, double weight)
    {
        if (field.ArrayOf(record.C) is { } array)
            array[record.B] += weight;
        else if (weight != 0 && state.IsMarked(record.A))
            field[record.A][record.B] += weight;
    }

    private static BranchChangedException BranchChanged(RecordStore records, in Record record)
    {
        (double a, double b) = Operands(records, in record);
        return new BranchChangedException(FormattableString.Invariant(
            $"A recorded comparison comes out differently at this point: {record.Function.Name}({a}, {b}). ") +
            "Use ReducedFunctional.Record, which records again, or write the branch with AdScalar.Select, Min, Max or a tagged method.");
    }
}
