using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AdGen.Elementary;

namespace AdGen;

/// <summary>The reverse sweep over packed scalar records. Most gradients spend their time here, so arithmetic is inlined and nothing is bounds-checked.</summary>
internal readonly ref struct ScalarAdjoint(RecordStore.Unchecked records, double[] adjoints)
{
    private const int Binary = (int)Form.Binary;
    private const int Right = (int)Form.ConstantRight;

    private readonly RecordStore.Unchecked records = records;
    private readonly ref double firstAdjoint = ref MemoryMarshal.GetArrayDataReference(adjoints);

    public static void Sweep(Recording recording, int from, int to)
    {
        // A chunk at a time also lets the JIT optimise the loop as a whole method.
        while (to > from)
        {
            int start = Math.Max(from, (to - 1) & -ChunkPool.Size);
            SweepChunk(recording, start, to);
            to = start;
        }
    }

    private static void SweepChunk(Recording recording, int from, int to)
    {
        var sweep = new ScalarAdjoint(recording.Records.ForSweep(), recording.State.Adjoints.Scalars);
        ref Record record = ref Unsafe.Add(ref sweep.records[to - 1], 1);
        // What a record owes to the one just before it stays in a register, which shortens the chain through memory.
        double owed = 0;
        for (int slot = to - 1; slot >= from; slot--)
        {
            record = ref Unsafe.Subtract(ref record, 1);
            Record.Prefetch(ref record, -64);
            double weight = sweep.AdjointOf(slot) += owed;
            owed = 0;
            if (weight == 0)
                continue;
            // Plain comparisons, the commonest first, are predicted better than a jump table.
            int code = record.Code;
            if (code == (Function.MultiplyCode | Binary))
                owed = sweep.Both<Multiply>(in record, slot - 1, weight);
            else if (code == (Function.AddCode | Binary))
                owed = sweep.Both<Add>(in record, slot - 1, weight);
            else if (code == (Function.MultiplyCode | Right))
                owed = sweep.First<Multiply>(in record, slot - 1, weight);
            else if (code == (Function.AddCode | Right))
                owed = sweep.First<Add>(in record, slot - 1, weight);
            else if (code == (Function.SubtractCode | Binary))
                owed = sweep.Both<Subtract>(in record, slot - 1, weight);
            else if (code == (Function.SubtractCode | Right))
                owed = sweep.First<Subtract>(in record, slot - 1, weight);
            else if (code == (Function.DivideCode | Binary))
                owed = sweep.Both<Divide>(in record, slot - 1, weight);
            else if (code == (Function.DivideCode | Right))
                owed = sweep.First<Divide>(in record, slot - 1, weight);
            else
                AnyRecord(recording, in record, weight);
        }
        if (owed != 0)
            sweep.AdjointOf(from - 1) += owed;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void AnyRecord(Recording recording, in Record record, double weight)
    {
        DerivativeField adjoints = recording.State.Adjoints;
        if (record.Form == Form.Element)
        {
            ScalarSweeps.AddToElement(recording.State, adjoints, in record, weight);
        }
        else if (record.IsOperation)
        {
            (double a, double b) = ScalarSweeps.Operands(recording.Records, in record);
            if (record.Form != Form.ConstantLeft)
                adjoints.Scalars[record.A] += ChainProduct.Value(weight, record.Function.SlopeA(a, b, record.Value));
            if (record.Form != Form.ConstantRight)
                adjoints.Scalars[record.Form == Form.Binary ? record.B : record.A] += record.Function.TimesSlopeB(weight, a, b, record.Value);
        }
    }

    // Sums have constant, finite slopes, so they need neither their operands nor the check for zero times infinity.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Weigh<TRule>(double weight, double slope) => Rules.IsSum<TRule>() ? weight * slope : ChainProduct.Value(weight, slope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ValueFor<TRule>(int slot) => Rules.IsSum<TRule>() ? 0 : records[slot].Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref double AdjointOf(int slot) => ref Unsafe.Add(ref firstAdjoint, (uint)slot);

    /// <summary>Adds to an operand's adjoint or, if it is the previous record, returns the amount instead.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Pay(int operand, int previous, double amount)
    {
        if (operand == previous)
            return amount;
        AdjointOf(operand) += amount;
        return 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Both<TRule>(in Record record, int previous, double weight) where TRule : IRule
    {
        double a = ValueFor<TRule>(record.A), b = ValueFor<TRule>(record.B), y = record.Value;
        double toA = Weigh<TRule>(weight, TRule.SlopeA(a, b, y));
        double toB = Rules.IsSum<TRule>() ? weight * TRule.SlopeB(a, b, y) : Rules.TimesSlopeB<TRule, double>(weight, a, b, y);
        if (record.B == previous)
        {
            AdjointOf(record.A) += toA;
            return toB;
        }
        AdjointOf(record.B) += toB;
        return Pay(record.A, previous, toA);
    }

    // With a constant on the right, no slope of arithmetic depends on the left operand.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double First<TRule>(in Record record, int previous, double weight) where TRule : IRule =>
        Pay(record.A, previous, Weigh<TRule>(weight, TRule.SlopeA(0.0, record.Constant, record.Value)));
}
