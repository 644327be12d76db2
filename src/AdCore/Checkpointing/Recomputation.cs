namespace AdGen.Checkpointing;

/// <summary>
/// Brings back some values, and perhaps their tangents, by running just the blocks between them and what is still there. On
/// the way it keeps whatever belongs to a snapshot, so a schedule need only say where those are.
/// </summary>
internal sealed class Recomputation(Checkpointer checkpointer, TangentStore? tangents)
{
    private readonly Recording recording = checkpointer.Recording;
    private readonly ValueStore values = checkpointer.Values;

    public void Of(HashSet<Evictable> targets)
    {
        if (!targets.Any(target => values.IsMissing(target) || tangents?.IsMissing(target) == true))
            return;
        (List<Block> blocks, Dictionary<Evictable, Block> lastReaders) = Trace(targets);
        // What was there before stays, since the sweep that asked may be in the middle of using it.
        (HashSet<Evictable> found, int step) = ([.. values.Present], -1);
        foreach (Block block in blocks)
        {
            recording.Watch.CancellationToken.ThrowIfCancellationRequested();
            (List<Evictable> inputs, List<Evictable> outputs) = (checkpointer.Among(block.DependencySlots), checkpointer.Among(block.OutputSlots));
            inputs.ForEach(Load);
            if (outputs.Exists(values.IsMissing))
            {
                Repeat(block, outputs);
                recording.Meter.RecomputedSteps += step == outputs[0].Step ? 0 : 1;
                step = outputs[0].Step;
            }
            if (tangents is not null && outputs.Exists(tangents.IsMissing))
                tangents.Repeat(block, outputs);
            foreach (Evictable done in inputs.Concat(outputs).Where(value => !targets.Contains(value) && lastReaders.GetValueOrDefault(value, block) == block && !found.Contains(value)))
            {
                values.Release(done, checkpointer.Snapshots);
                tangents?.Release(done, checkpointer.Snapshots);
            }
        }
        foreach (Evictable target in targets)
            Load(target);
    }

    private void Load(Evictable value)
    {
        values.Load(value);
        tangents?.Load(value);
    }

    private (List<Block> Blocks, Dictionary<Evictable, Block> LastReaders) Trace(HashSet<Evictable> targets)
    {
        (HashSet<Block> blocks, Dictionary<Evictable, Block> lastReaders) = ([], []);
        for (var pending = new Stack<Evictable>(targets); pending.TryPop(out Evictable? value);)
        {
            if (!(values.IsLost(value) || tangents?.IsLost(value) == true) || !blocks.Add(value.Producer))
                continue;
            foreach (Evictable input in checkpointer.Among(value.Producer.DependencySlots))
            {
                pending.Push(input);
                if (!lastReaders.TryGetValue(input, out Block? reader) || reader.Position < value.Producer.Position)
                    lastReaders[input] = value.Producer;
            }
        }
        return ([.. blocks.OrderBy(block => block.Position)], lastReaders);
    }

    private void Repeat(Block block, List<Evictable> outputs)
    {
        // Scalars and controls must stay as they are, and an array that is still there may be in use.
        SavedValue[] others = [.. block.OutputSlots.ToArray().Select(recording.Save)];
        List<Evictable> missing = outputs.FindAll(values.IsMissing);
        (bool outer, recording.IsRepeating) = (recording.IsRepeating, true);
        try
        {
            Sweeper.Within(recording).Recompute(Plan.Of(block));
            foreach (Evictable value in missing)
                value.Fingerprint?.Require(Fingerprint.Of(value.Variable.Flat), FormattableString.Invariant($"{block.Name} in timestep {value.Step}"));
        }
        catch
        {
            missing.ForEach(values.Withdraw);
            throw;
        }
        finally
        {
            recording.IsRepeating = outer;
            Array.ForEach(others, recording.Restore);
        }
    }
}
