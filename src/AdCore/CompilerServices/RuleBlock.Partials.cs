namespace AdGen.CompilerServices;

// A small call gives its whole Jacobian in fewer uses of a rule than a sweep has directions.
public abstract partial class RuleBlock
{
    internal sealed override bool TryLinearize(Partials partials)
    {
        bool isElementwise = Rules.IsElementwise && Recording.Records[Position].HoldsObject;
        if (partials.Width == 0 && !isElementwise)
            return false;
        Span<double> stack = stackalloc double[PortBuffers.StackLength];
        using var buffers = new PortBuffers(this, PortStarts(stackalloc int[MostPortsOnStack + 1]), stack, withDirections: false);
        for (int element = 0; element < buffers.Count; element++)
        {
            RuleCall call = buffers.CallFor(element);
            if (isElementwise)
                LinearizeElement(partials, ref call);
            else
                return TryLinearizeCall(partials, ref call);
        }
        return true;
    }

    private void LinearizeElement(Partials partials, ref RuleCall call)
    {
        call.Derivatives[^1] = 1;
        if (partials.Width > 0)
            RuleAlgebra.PullBack(ReverseRule, ref call);
        int node = partials.Nodes.Of(Position) + call.Element;
        for (int port = 0; port < DependencyCount; port++)
        {
            if (partials.Nodes.Of(DependencySlots[port]) is >= 0 and int first)
                partials.Add(node, Recording.Records[DependencySlots[port]].HoldsObject ? first + call.Element : first, call.Derivatives[port]);
        }
        partials.Couple(node, node);
    }

    private bool TryLinearizeCall(Partials partials, ref RuleCall call)
    {
        (int inputs, int outputs) = (call.InputDerivatives.Length, call.OutputDerivatives.Length);
        bool byRows = ReverseRule != RuleForm.Tangent && (ForwardRule != RuleForm.Tangent || outputs <= inputs);
        bool hasDirectRule = partials.IsReverse ? ReverseRule != RuleForm.Tangent : ForwardRule != RuleForm.Adjoint;
        if (!Rules.Has(RuleForm.Jacobian) && hasDirectRule && (byRows ? outputs : inputs) > partials.Width)
            return false;
        Span<int> nodes = inputs + outputs <= 64 ? stackalloc int[inputs + outputs] : new int[inputs + outputs];
        for (int port = 0; port < EdgeSlots.Length; port++)
        {
            int first = port < DependencyCount ? partials.Nodes.Of(EdgeSlots[port]) : partials.Nodes.OfOutput(EdgeSlots[port]);
            for (int i = call.Starts[port]; i < call.Starts[port + 1]; i++)
                nodes[i] = first < 0 ? first : first + i - call.Starts[port];
        }
        if (Rules.Has(RuleForm.Jacobian))
        {
            int[] kept = nodes.ToArray();
            call.TakeEntry = (row, column, slope) => Add(kept[inputs + row], kept[column], slope);
            Apply(RuleForm.Jacobian, ref call);
            return true;
        }
        for (int unit = byRows ? inputs : 0; unit < (byRows ? nodes.Length : inputs); unit++)
        {
            if (nodes[unit] < 0)
                continue;
            call.Derivatives.Clear();
            call.Derivatives[unit] = 1;
            if (byRows)
                RuleAlgebra.PullBack(ReverseRule, ref call);
            else
                RuleAlgebra.PushForward(ForwardRule, ref call);
            for (int other = byRows ? 0 : inputs; other < (byRows ? inputs : nodes.Length); other++)
                Add(nodes[Math.Max(unit, other)], nodes[Math.Min(unit, other)], call.Derivatives[other]);
        }
        return true;

        void Add(int node, int operand, double slope)
        {
            if (node >= 0 && operand >= 0)
                partials.Add(node, operand, slope);
        }
    }
}
