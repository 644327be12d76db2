using static System.FormattableString;

namespace AdGen;

/// <summary>Looks for the first block that does not reproduce its recorded outputs. It leaves the values as they were.</summary>
internal static class TapeValidator
{
    public static void Validate(Recording recording, IReadOnlyList<Block> blocks)
    {
        for (int index = 0; index < blocks.Count; index++)
        {
            Block block = blocks[index];
            string where = Invariant($"Block {index} ({block.Name}{(block.Tag is null ? "" : $", tagged \"{block.Tag}\"")})");
            try
            {
                if ((block is ScalarBlock run ? FaultOf(recording, run) : FaultOf(recording, block)) is { } fault)
                    throw new BlockException(block, $"{where} {fault}.");
            }
            catch (BranchChangedException changed)
            {
                throw new BlockException(block, $"{where} does not replay as recorded. {changed.Message}", changed);
            }
        }
    }

    private static string? FaultOf(Recording recording, ScalarBlock run)
    {
        for (int slot = run.From; slot < run.To; slot++)
        {
            ref Record record = ref recording.Records[slot];
            if (!record.IsOperation || record.IsGuard || double.IsFinite(record.Value))
                continue;
            if (record.Form == Form.Element)
                return Invariant($"is not finite: it reads {record.Value} from element {record.B} of an array");
            (double a, double b) = ScalarSweeps.Operands(recording.Records, in record);
            return Invariant($"is not finite: {record.Function.Name} gives {record.Value} for {a}{(record.Function.IsUnary ? "" : Invariant($" and {b}"))}");
        }
        return null;
    }

    private static string? FaultOf(Recording recording, Block block)
    {
        int[] outputs = [.. block.OutputSlots];
        recording.Checkpointer?.NoteUses(recording.Checkpointer.StepCount);
        recording.Checkpointer?.Prepare(block, withOutputs: true);
        if (outputs.Any(slot => recording.ObjectAt(slot)?.HasSnapshot == false))
            return null;
        SavedValue[] saved = [.. outputs.Select(recording.Save)];
        double[][] recorded = [.. outputs.Select(slot => recording.ValuesAt(slot).ToArray())];
        try
        {
            Sweeper.Within(recording).Recompute(Plan.Of(block));
            return outputs.Select((slot, output) => FaultOf(recorded[output], recording.ValuesAt(slot), output)).FirstOrDefault(fault => fault is not null);
        }
        finally
        {
            Array.ForEach(saved, recording.Restore);
        }
    }

    private static string? FaultOf(double[] recorded, ReadOnlySpan<double> replayed, int output)
    {
        // Sums on several threads may differ in their last bits.
        double tolerance = 1e-12 * recorded.Select(Math.Abs).Where(double.IsFinite).DefaultIfEmpty().Max();
        for (int i = 0; i < recorded.Length; i++)
        {
            if (!double.IsFinite(recorded[i]))
                return Invariant($"is not finite: element {i} of output {output} is {recorded[i]}");
            if (!(Math.Abs(recorded[i] - replayed[i]) <= tolerance))
            {
                return Invariant($"does not replay as recorded: element {i} of output {output} was {recorded[i]} and is now {replayed[i]}. ") +
                    "It reads something that has changed since, such as a field or an object held by reference";
            }
        }
        return null;
    }
}
