using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace AdGen.Mpi;

/// <summary>This rank's terms of a sum over all ranks.</summary>
/// <param name="Name">The method that the user called.</param>
/// <param name="Terms">Each is recorded on a tape of its own.</param>
/// <param name="AreCoupled">Whether they send messages, and so must be recorded and swept in step with the other ranks.</param>
internal sealed record Share(string Name, Func<AdVector, AdScalar>[] Terms, bool AreCoupled);

/// <summary>A sum over the ranks, on a tape of which every rank has the same copy. Each action sums the ranks' own.</summary>
internal sealed class RankSumBlock : Block
{
    private readonly Links links;
    private readonly Share share;
    private readonly Replayer?[] terms;
    private double[] point = [];
    private double[]? gradient;

    private RankSumBlock(Links links, Share share) => (this.links, this.share, terms) = (links, share, new Replayer?[share.Terms.Length]);

    public override string Name => share.Name;

    private double[] Gradient => gradient ??= Sum("gradient", point, point.Length, term => terms[term]!.Reduction.Adjoint([1.0]));

    public static AdScalar Apply(Links links, Share share, AdVector controls)
    {
        if (ThreadContext.Current.Annotating is { IsCollective: true })
            throw new InvalidOperationException($"{share.Name} cannot be called from the function of SumOverRanks. Use AllReduce there.");
        (var block, bool isKept) = (new RankSumBlock(links, share), false);
        try
        {
            double value = block.ValueAt(controls.ToArray());
            if (Operand.RecordingFor(new Operand(controls)) is null)
                return value;
            block.DependOn(controls);
            block.Recording.Loops.Add(block);
            isKept = true;
            return block.AddOutput(value);
        }
        finally
        {
            if (!isKept)
                block.DropCaches();
        }
    }

    internal override void DropCaches()
    {
        Array.ForEach(terms, term => term?.OwnTape!.Dispose());
        Array.Clear(terms);
    }

    protected override void Recompute() => Recording.SetValuesAt(Position, [ValueAt([.. Recording.ValuesAt(DependencySlots[0])])]);

    protected override void EvaluateTangent() => Recording.State.Tangents.Add(Position, [ChainKernels.Dot(Gradient, Recording.State.Tangents[DependencySlots[0]])]);

    protected override void EvaluateAdjoint() => PullBack(Recording.State.Adjoints);

    protected override void EvaluateHessian()
    {
        SweepState state = Recording.State;
        PullBack(state.Hessians);
        if (state.Adjoints.IsUntouched(Position) || state.Tangents.IsUntouched(DependencySlots))
            return;
        double[] direction = state.Tangents.ToArray(DependencySlots[0]);
        double[] curvature = Sum("Hessian action", direction, point.Length, term => terms[term]!.Reduction.HessianAction(direction, [1.0]));
        ChainKernels.AddScaled(state.Adjoints.Scalars[Position], curvature, state.Hessians[DependencySlots[0]]);
    }

    private void PullBack(DerivativeField field) => ChainKernels.AddScaled(field.Scalars[Position], Gradient, field[DependencySlots[0]]);

    private double ValueAt(double[] controls)
    {
        (point, gradient) = (controls, null);
        // A replay would stop where a branch changes, on that rank alone.
        if (share.AreCoupled)
            DropCaches();
        return Sum("value", point, 1, term => (terms[term] ??= Record(share.Terms[term])).At(point).Value())[0];
    }

    private Replayer Record(Func<AdVector, AdScalar> term) => new(
        (controls, _) =>
        {
            Tape.Working!.Live.IsCollective = share.AreCoupled;
            return term(controls);
        },
        point, []);

    /// <param name="action">What is being summed.</param>
    /// <param name="common">What must be the same on every rank.</param>
    /// <param name="length">The length of each term's part.</param>
    /// <param name="partOf">Computes that.</param>
    private double[] Sum(string action, double[] common, int length, Func<int, double[]> partOf)
    {
        (double[] sum, string? failure) = (new double[length], null);
        try
        {
            for (int term = 0; term < terms.Length; term++)
                Flat.AddTo(sum, 1, partOf(term));
        }
        catch (SolveFailedException exception) when (!share.AreCoupled)
        {
            // An optimiser backs off from this, so every rank must hear of it and go on.
            failure = $"On rank {links.Rank}: {exception.Message}";
        }
        catch (Exception exception)
        {
            throw links.Fail(exception);
        }
        links.Begin($"the {action} of {Name} for {common.Length} numbers with checksum {Convert.ToHexString(SHA256.HashData(MemoryMarshal.AsBytes(common.AsSpan())), 0, 8)}");
        (sum, failure) = links.SumToAll(sum, failure);
        return failure is null ? sum : throw new SolveFailedException(failure);
    }
}
