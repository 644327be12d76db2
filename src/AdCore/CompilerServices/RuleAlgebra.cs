using AdGen.Elementary;

namespace AdGen.CompilerServices;

/// <summary>Gets either direction from any first-order rule. Each is a linear map between a call's input and output buffers.</summary>
internal static class RuleAlgebra
{
    /// <summary>From tangents in the input buffers to the output buffers, which hold zeros.</summary>
    public static void PushForward(RuleForm rule, ref RuleCall call)
    {
        if (rule == RuleForm.Adjoint)
        {
            PushForwardByRows(ref call);
        }
        else if (rule == RuleForm.Derivative)
        {
            using var tangents = CopyOf(call.InputDerivatives, stackalloc double[4]);
            call.Block.Apply(rule, ref call);
            call.OutputDerivatives[0] = ChainKernels.Dot(call.InputDerivatives, tangents.Span);
        }
        else
        {
            call.IsReverse = false;
            call.Block.Apply(rule, ref call);
            foreach ((int input, int output) in rule == RuleForm.Tangent ? call.Block.RuleSet.InPlace : [])
                call.DerivativeOf(input).CopyTo(call.DerivativeOf(output));
        }
    }

    /// <summary>From weights in the output buffers to the input buffers, which hold zeros.</summary>
    public static void PullBack(RuleForm rule, ref RuleCall call)
    {
        if (rule == RuleForm.Derivative)
        {
            call.Block.Apply(rule, ref call);
            double weight = call.Derivatives[^1];
            foreach (ref double partial in call.Derivatives[..^1])
                partial = ChainProduct.Value(weight, partial);
        }
        else if (rule == RuleForm.Tangent)
        {
            PullBackByColumns(ref call);
        }
        else
        {
            foreach ((int input, int output) in rule == RuleForm.Jacobian ? [] : call.Block.RuleSet.InPlace)
                call.DerivativeOf(output).CopyTo(call.DerivativeOf(input));
            call.IsReverse = true;
            call.Block.Apply(rule, ref call);
        }
    }

    private static void PushForwardByRows(ref RuleCall call)
    {
        using var tangents = CopyOf(call.InputDerivatives, stackalloc double[4]);
        using var result = new Scratch(call.OutputDerivatives.Length, stackalloc double[4]);
        for (int row = 0; row < result.Span.Length; row++)
        {
            call.Derivatives.Clear();
            call.OutputDerivatives[row] = 1;
            PullBack(RuleForm.Adjoint, ref call);
            result.Span[row] = ChainKernels.Dot(call.InputDerivatives, tangents.Span);
        }
        result.Span.CopyTo(call.OutputDerivatives);
    }

    private static void PullBackByColumns(ref RuleCall call)
    {
        using var weights = CopyOf(call.OutputDerivatives, stackalloc double[4]);
        using var result = new Scratch(call.InputDerivatives.Length, stackalloc double[4]);
        for (int port = 0; port < call.Block.DependencyCount; port++)
        {
            if (!call.Block.Recording.State.IsMarked(call.Block.DependencySlots[port]))
                continue;
            for (int column = call.Starts[port]; column < call.Starts[port + 1]; column++)
            {
                call.Derivatives.Clear();
                call.Derivatives[column] = 1;
                PushForward(RuleForm.Tangent, ref call);
                result.Span[column] = ChainKernels.Dot(call.OutputDerivatives, weights.Span);
            }
        }
        result.Span.CopyTo(call.InputDerivatives);
    }

    private static Scratch CopyOf(scoped ReadOnlySpan<double> values, Span<double> stack)
    {
        var copy = new Scratch(values.Length, stack);
        values.CopyTo(copy.Span);
        return copy;
    }
}
