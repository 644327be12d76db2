using AdGen;

namespace LynxHare;

/// <summary>Hares and lynx as prey and predator. The rates are (a, b, c, d), and a state is (hares, lynx).</summary>
public static partial class LotkaVolterra
{
    public const int StepsPerYear = 20;

    public static IReadOnlyList<string> ControlNames { get; } = ["a", "b", "c", "d", "H0", "L0"];

    public static IReadOnlyList<double> FirstGuess { get; } = [0.5, 0.025, 0.8, 0.025, 30, 4];

    [Differentiable(Adjoint = nameof(GrowthAdjoint), Hessian = nameof(GrowthHessian))]
    public static double[] Growth(ReadOnlySpan<double> state, ReadOnlySpan<double> rates)
    {
        (double hares, double lynx) = (state[0], state[1]);
        return [(rates[0] - rates[1] * lynx) * hares, (rates[3] * hares - rates[2]) * lynx];
    }

    /// <summary>The state after each step of the classical Runge–Kutta method, beginning with the first.</summary>
    public static IEnumerable<AdVector> Simulate(AdVector controls)
    {
        const double Step = 1.0 / StepsPerYear;
        AdVector rates = controls[..4], state = controls[4..];
        yield return state;
        for (int step = 0; step < (Pelts.Hare.Count - 1) * StepsPerYear; step++)
        {
            AdVector k1 = Growth(state, rates);
            AdVector k2 = Growth(state + Step / 2 * k1, rates);
            AdVector k3 = Growth(state + Step / 2 * k2, rates);
            AdVector k4 = Growth(state + Step * k3, rates);
            state += Step / 6 * (k1 + 2 * (k2 + k3) + k4);
            yield return state;
        }
    }

    /// <summary>Half the sum of the squared logarithms of model over data.</summary>
    public static AdScalar Misfit(AdVector controls)
    {
        AdScalar sum = 0;
        foreach ((int year, AdVector state) in Simulate(controls).Where((_, step) => step % StepsPerYear == 0).Index())
        {
            AdVector error = Math.Log(state / [Pelts.Hare[year], Pelts.Lynx[year]]);
            sum += error.Dot(error);
        }
        return sum / 2;
    }

    private static void GrowthAdjoint(
        ReadOnlySpan<double> state, ReadOnlySpan<double> rates, ReadOnlySpan<double> resultAdjoint, Span<double> stateAdjoint, Span<double> ratesAdjoint)
    {
        (double hares, double lynx, double onHares, double onLynx) = (state[0], state[1], resultAdjoint[0], resultAdjoint[1]);
        stateAdjoint[0] += onHares * (rates[0] - rates[1] * lynx) + onLynx * rates[3] * lynx;
        stateAdjoint[1] += onLynx * (rates[3] * hares - rates[2]) - onHares * rates[1] * hares;
        ratesAdjoint[0] += onHares * hares;
        ratesAdjoint[1] -= onHares * hares * lynx;
        ratesAdjoint[2] -= onLynx * lynx;
        ratesAdjoint[3] += onLynx * hares * lynx;
    }

    // The derivative of the adjoint rule along the tangents.
    private static void GrowthHessian(
        ReadOnlySpan<double> state, ReadOnlySpan<double> rates, ReadOnlySpan<double> stateTangent, ReadOnlySpan<double> ratesTangent,
        ReadOnlySpan<double> resultAdjoint, Span<double> stateHessian, Span<double> ratesHessian)
    {
        (double hares, double lynx, double onHares, double onLynx) = (state[0], state[1], resultAdjoint[0], resultAdjoint[1]);
        (double dHares, double dLynx) = (stateTangent[0], stateTangent[1]);
        double meeting = onLynx * rates[3] - onHares * rates[1], dMeeting = onLynx * ratesTangent[3] - onHares * ratesTangent[1];
        stateHessian[0] += onHares * ratesTangent[0] + dMeeting * lynx + meeting * dLynx;
        stateHessian[1] += dMeeting * hares + meeting * dHares - onLynx * ratesTangent[2];
        ratesHessian[0] += onHares * dHares;
        ratesHessian[1] -= onHares * (dHares * lynx + hares * dLynx);
        ratesHessian[2] -= onLynx * dLynx;
        ratesHessian[3] += onLynx * (dHares * lynx + hares * dLynx);
    }
}
