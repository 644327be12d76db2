using static AdGen.Flat;

namespace AdGen.Solvers;

/// <summary>
/// Limited-memory BFGS on the controls that no bound holds. Its first guess at the inverse Hessian is the Riesz map, which makes
/// it independent of a mesh.
/// </summary>
internal sealed class Lbfgs(Search search) : IStepper
{
    private readonly List<(double[] Step, double[] Change)> history = [];

    public OptimizationStatus? Step()
    {
        bool isLostInRounding = false;
        while (true)
        {
            Sample current = search.Best;
            double[] direction = QuasiNewtonDirection() ?? Times(-1 / search.GradientNorm, search.Gradient);
            if (new LineSearch(search, direction).Run() is { } next)
            {
                if (history.Count == search.Options.Memory)
                    history.RemoveAt(0);
                history.Add((Plus(next.Point, -1, current.Point), Plus(next.Derivative, -1, current.Derivative)));
                search.MoveTo(next);
                return null;
            }
            if (history.Count == 0 || search.IsCancelled)
                return isLostInRounding || search.IsLostInRounding(direction) ? OptimizationStatus.Converged : OptimizationStatus.LineSearchFailed;
            isLostInRounding = search.Bounds.Slope(current, direction) < 0 && search.IsLostInRounding(direction);
            history.Clear();
        }
    }

    private double[]? QuasiNewtonDirection()
    {
        if (history.Count == 0)
            return null;
        // A control that is about to meet its bound is sent there, or the steps would shrink as it creeps up to it.
        Sample current = search.Best;
        bool[] held = search.Bounds.Held(current, Array.ConvertAll(history[^1].Step, step => Math.Abs(step) / 10));
        bool holdsAny = Array.IndexOf(held, true) >= 0;
        List<(double[] Step, double[] Change, double Curvature)> pairs =
        [
            .. history.Select(pair => holdsAny ? (Step: Bounds.Free(pair.Step, held), Change: Bounds.Free(pair.Change, held)) : pair)
                .Select(pair => (pair.Step, pair.Change, Curvature: Dot(pair.Step, pair.Change))).Where(pair => pair.Curvature > 0 && double.IsFinite(pair.Curvature)),
        ];
        if (pairs.Count == 0)
            return null;
        double[] rest = Bounds.Free(current.Derivative, held), weights = new double[pairs.Count];
        for (int k = pairs.Count - 1; k >= 0; k--)
            AddTo(rest, -(weights[k] = Dot(pairs[k].Step, rest) / pairs[k].Curvature), pairs[k].Change);
        double norm = Search.NormOf(pairs[^1].Change, search.RieszMap(pairs[^1].Change, held));
        double[] direction = Times(pairs[^1].Curvature / norm / norm, search.RieszMap(rest, held));
        for (int k = 0; k < pairs.Count; k++)
            AddTo(direction, weights[k] - Dot(pairs[k].Change, direction) / pairs[k].Curvature, pairs[k].Step);
        return [.. direction.Select((uphill, i) => held[i] ? search.Bounds.Towards(i, -current.Derivative[i]) - current.Point[i] : -uphill)];
    }
}
