using AdGenerator.Ir;

namespace AdGenerator.Optimizing;

/// <summary>Statements, and the inner loops that they call.</summary>
internal sealed record Outlined(List<Statement> Body, List<Kernel> Kernels);

/// <summary>
/// Moves each inner loop to a function that calls nothing. In one long method, the JIT keeps too few of a loop's values
/// in registers.
/// </summary>
/// <param name="lanes">What a loop in lanes may do, or null for none.</param>
internal sealed class Outliner(Tuning? lanes)
{
    private readonly Dictionary<(Variable Counter, bool IsReverse), Kernel> kernels = [];

    /// <param name="sweeps">Both sweeps of one body, together or apart.</param>
    public List<Outlined> Run(IEnumerable<List<Statement>> sweeps)
    {
        List<Outlined> outlined = [.. sweeps.Select(Run)];
        outlined.ForEach(sweep => sweep.Kernels.ForEach(AddLanes));
        return outlined;
    }

    private Outlined Run(List<Statement> body)
    {
        var scopes = new Scopes(body);
        List<Kernel> found = [];
        return new Outlined(InnerLoops.Rewrite(body, Outline), found);

        IEnumerable<Statement> Outline(For loop)
        {
            var kernel = new Kernel(loop, scopes);
            kernels[(loop.Counter, loop.IsReverse)] = kernel;
            found.Add(kernel);
            if (lanes is not null
                && !IsShort(loop)
                && kernel.Vectorize() is { } inLanes
                && (lanes.MayReorder || !inLanes.ChangesRounding))
                kernel.InLanes = inLanes;
            return kernel.Call();
        }
    }

    /// <summary>A loop that pushes can use lanes only if its reverse can.</summary>
    private void AddLanes(Kernel kernel)
    {
        LaneLoop? partner = Partner(kernel.Loop)?.InLanes;
        if (kernel.InLanes is { } own && (!own.UsesStack || partner is not null))
            kernel.Body.Insert(0, own.Prologue(own.UsesStack && kernel.Loop.IsReverse ? partner : null, kernel.Exit));
    }

    private Kernel? Partner(For loop) => kernels.Find((loop.Counter, !loop.IsReverse));

    /// <summary>Whether it is known to have too few rounds for lanes, as over the three axes of space.</summary>
    private bool IsShort(For loop) => loop.IsReverse
        ? Partner(loop) is { } forward && IsShort(forward.Loop)
        : loop is { First: Literal { Value: int first }, End: Literal { Value: int end } }
            && Math.Abs((long)end - first) <= LaneLoop.FewestRoundsWithFunctions;
}
