using System.Globalization;

namespace AdGen;

/// <summary>
/// The remainders of a Taylor test, and the slowest rate at which each shrank from one step to the next. Right
/// derivatives give at least about 1, 2 and 3. A rate is infinite if the remainders are mere rounding errors.
/// </summary>
public sealed class TaylorTestResult
{
    private readonly double[][] residuals;
    private readonly double roundingError;
    private readonly MissingDerivativeException? missing;

    internal TaylorTestResult(double[] steps, double[][] residuals, double roundingError, MissingDerivativeException? missing) =>
        (Steps, this.residuals, this.roundingError, this.missing) = (steps, residuals, roundingError, missing);

    /// <summary>The multiples of the direction, each half the one before.</summary>
    public IReadOnlyList<double> Steps { get; }

    /// <summary>The rate for the value alone: about 1.</summary>
    public double ZerothOrderRate => Rate(0);

    /// <summary>The rate with the derivative subtracted: about 2 if it is right.</summary>
    public double FirstOrderRate => Rate(1);

    /// <summary>The rate with the Hessian term subtracted as well: about 3 if it is right.</summary>
    /// <exception cref="MissingDerivativeException">The functional has no second derivative.</exception>
    public double SecondOrderRate => Rate(2);

    /// <summary>The size of the remainder after the terms up to the given order, for each step.</summary>
    public IReadOnlyList<double> Residuals(int order)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(order);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(order, 2);
        return order < residuals.Length
            ? residuals[order]
            : throw (missing is null ? new InvalidOperationException($"The test was run only to order {residuals.Length - 1}.") : new MissingDerivativeException(missing.Message));
    }

    /// <summary>The rates that were measured.</summary>
    public override string ToString() =>
        "Taylor rates " + string.Join(", ", residuals.Select((_, order) => Rate(order).ToString("F2", CultureInfo.InvariantCulture)));

    private double Rate(int order)
    {
        IReadOnlyList<double> remainders = Residuals(order);
        double slowest = remainders.All(double.IsFinite) ? double.PositiveInfinity : double.NaN;
        for (int k = 1; k < remainders.Count; k++)
        {
            if (remainders[k] > roundingError)
                slowest = Math.Min(slowest, Math.Log2(remainders[k - 1] / remainders[k]));
        }
        return slowest;
    }
}
