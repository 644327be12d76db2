using System.Numerics;
using AdGen.Forward;

namespace AdGen.CompilerServices;

/// <summary>Higher derivatives from a first-order rule that the generator has made generic in the number type.</summary>
internal static class DifferentiatedRule
{
    /// <summary>Does what a Hessian rule would, by running the rule on dual numbers.</summary>
    public static void Curvature(ref RuleCall call)
    {
        RuleBlock block = call.Block;
        var values = new Dual<double>[call.Derivatives.Length];
        for (int port = 0; port < block.EdgeSlots.Length; port++)
        {
            ReadOnlySpan<double> plain = block.RuleSet.IsElementwise ? call.Scalars.Slice(port, 1) : block.Recording.ValuesAt(block.EdgeSlots[port]);
            for (int i = call.Starts[port]; i < call.Starts[port + 1]; i++)
                values[i] = new(plain[i - call.Starts[port]], call.Directions[i]);
        }
        Op.Tangents<double>(new NumberPorts<Dual<double>>(block, call.Starts, values).PullBack(Op.ConstantDuals<double>(call.OutputDerivatives))).CopyTo(call.InputDerivatives);
    }

    public static T[] Tangent<T>(RuleBlock block, T[] point, T[] outputs, T[] direction) where T : IFloatingPointIeee754<T>
    {
        Span<int> starts = new int[block.EdgeSlots.Length + 1];
        foreach ((int port, int slot) in block.EdgeSlots.ToArray().Index())
            starts[port + 1] = starts[port] + (block.Recording.Records[slot].A == Record.Absent ? 0 : block.Recording.SizeAt(slot));
        return new NumberPorts<T>(block, starts, [.. point, .. outputs]).PushForward(direction);
    }
}
