using AdGen.Forward;
using static AdGen.Elementary.Rules;

namespace AdGen;

/// <summary>The actions on a run of packed scalar records. The plain reverse sweep is <see cref="ScalarAdjoint"/>.</summary>
internal static class ScalarSweeps
{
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
                    tangent[slot] += record.Function.TimesSlopeB(db, a, b, record.Value);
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

    public static void AddToElement(SweepState state, DerivativeField field, in Record record, double weight)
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
