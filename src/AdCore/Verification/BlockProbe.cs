using AdGen.CompilerServices;

namespace AdGen;

/// <summary>One block as a function from flat inputs to flat outputs, cut off from the rest of its tape.</summary>
internal sealed class BlockProbe
{
    /// <summary>Seeds of 1 would pass a rule that forgets to multiply by its seed.</summary>
    private const double OddFactor = -0.625;

    private readonly Block block;
    private readonly Recording recording;
    private readonly int[] inputs;
    private readonly int[] outputs;
    private readonly Plan plan;

    public BlockProbe(Block block)
    {
        (this.block, recording, plan) = (block, block.Recording, Plan.Of(block));
        Rules = (block as RuleBlock)?.RuleSet;
        int[] dependencies = [.. block.DependencySlots];
        inputs = [.. dependencies.Where(slot => recording.Records[slot].Form != Form.Constant).Distinct()];
        outputs = [.. block.OutputSlots];
        Point = Flat(inputs, slot => recording.ValuesAt(slot).ToArray());
        OutputSize = outputs.Sum(recording.SizeAt);
        int start = 0;
        foreach (int slot in inputs)
        {
            int index = Array.IndexOf(dependencies, slot);
            Parameters.Add((Rules?.Ports[index] ?? $"dependency {index}", start, recording.SizeAt(slot)));
            start += recording.SizeAt(slot);
        }
    }

    /// <summary>Null for a hand-written block.</summary>
    public RuleSet? Rules { get; }

    public string Method => Rules?.Method ?? block.Name;

    public double[] Point { get; }

    public int OutputSize { get; }

    public List<(string Name, int Start, int Size)> Parameters { get; } = [];

    /// <summary>Gives every parameter an input of its own, so that constant and repeated arguments are checked too.</summary>
    public static void SeparateInputs(RuleBlock block)
    {
        Recording recording = block.Recording;
        foreach (ref int slot in block.EdgeSlots[..block.DependencyCount])
        {
            if (recording.Records[slot].A == Record.Absent)
                continue;
            BlockVariable? original = recording.ObjectAt(slot);
            slot = recording.AddInput(recording.Records[slot].Value, original?.Sibling(), null);
        }
    }

    /// <summary>Replays at the given inputs, where the other actions then work too.</summary>
    public double[] Evaluate(Sweeper sweeper, double[] point)
    {
        Split(inputs, point, recording.SetValuesAt);
        sweeper.Recompute(plan);
        return Flat(outputs, slot => recording.ValuesAt(slot).ToArray());
    }

    public double[] Tangent(Sweeper sweeper, RuleForm rule, double[] direction)
    {
        using SweepState state = NewState(rule, Scaled(direction, OddFactor), null);
        sweeper.Tangent(state);
        return Scaled(Flat(outputs, state.Tangents.ToArray), 1 / OddFactor);
    }

    public double[] Adjoint(Sweeper sweeper, RuleForm rule, double[] weights)
    {
        using SweepState state = NewState(rule, null, Scaled(weights, OddFactor));
        sweeper.Adjoint(state);
        return Scaled(Flat(inputs, state.Adjoints.ToArray), 1 / OddFactor);
    }

    /// <summary>The change of the adjoint along a direction. Weights on the outputs' Hessian values add their adjoint to it.</summary>
    public double[] Hessian(Sweeper sweeper, double[] direction, double[] weights, double[] hessianWeights)
    {
        using SweepState state = NewState(RuleForm.None, Scaled(direction, OddFactor), weights);
        Split(outputs, Scaled(hessianWeights, OddFactor), (slot, part) => state.Hessians.Add(slot, part));
        sweeper.Tangent(state);
        sweeper.AdjointAndHessian(state);
        return Scaled(Flat(inputs, state.Hessians.ToArray), 1 / OddFactor);
    }

    private static double[] Scaled(double[] values, double factor) => Array.ConvertAll(values, value => factor * value);

    private static double[] Flat(int[] slots, Func<int, double[]> read) => [.. slots.SelectMany(read)];

    private SweepState NewState(RuleForm rule, double[]? direction, double[]? weights)
    {
        (block as RuleBlock)?.OnlyRule = rule;
        var state = new SweepState(recording) { Plan = plan };
        if (direction is not null)
            Split(inputs, direction, (slot, part) => state.Tangents.Add(slot, part));
        if (weights is not null)
            Split(outputs, weights, (slot, part) => state.Adjoints.Add(slot, part));
        return state;
    }

    private void Split(int[] slots, double[] flat, Action<int, double[]> take)
    {
        int start = 0;
        foreach (int slot in slots)
            take(slot, flat[start..(start += recording.SizeAt(slot))]);
    }
}
