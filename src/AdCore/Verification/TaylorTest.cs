using System.Numerics.Tensors;

namespace AdGen;

/// <summary>Checks the derivatives of a functional by how fast the remainders of its Taylor series shrink.</summary>
public static class TaylorTest
{
    private const int Halvings = 4;
    private const double FirstStep = 0.01;

    /// <summary>Evaluates the functional at steps of 0.01, 0.005 and so on along a direction. It leaves the functional at the point where it found it.</summary>
    /// <param name="functional">The functional to check.</param>
    /// <param name="point">Where to check it.</param>
    /// <param name="direction">A direction with each element about as large as its control.</param>
    /// <param name="order">The highest derivative to check, from 0 to 2.</param>
    public static TaylorTestResult Run(ReducedFunctional functional, ReadOnlySpan<double> point, ReadOnlySpan<double> direction, int order = 2)
    {
        ArgumentNullException.ThrowIfNull(functional);
        ArgumentOutOfRangeException.ThrowIfNegative(order);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(order, 2);
        Errors.RequireLength(functional.Size, direction.Length, "the controls have", nameof(direction));
        if (ChainKernels.IsZero(direction))
            throw new ArgumentException("The direction is zero, so the test would pass whatever the derivatives are.", nameof(direction));
        double[] found = functional.Point;
        try
        {
            return Measure(functional, point, direction, order);
        }
        finally
        {
            functional.Replayer.ReturnTo(found);
        }
    }

    private static TaylorTestResult Measure(ReducedFunctional functional, ReadOnlySpan<double> point, ReadOnlySpan<double> direction, int order)
    {
        List<double> series = [functional.Evaluate(point)];
        MissingDerivativeException? missing = null;
        double sensitivity = 0;
        if (order >= 1)
        {
            double[] derivative = functional.Derivative();
            series.Add(TensorPrimitives.Dot(derivative, direction));
            for (int i = 0; i < derivative.Length; i++)
                sensitivity += Math.Abs(derivative[i] * point[i]);
        }
        try
        {
            if (order >= 2)
                series.Add(TensorPrimitives.Dot(functional.HessianAction(direction), direction) / 2);
        }
        catch (MissingDerivativeException exception)
        {
            missing = exception;
        }

        double[] steps = [.. Enumerable.Range(0, Halvings + 1).Select(k => Math.ScaleB(FirstStep, -k))];
        double[][] residuals = [.. series.Select(_ => new double[steps.Length])];
        double[] moved = new double[point.Length];
        for (int k = 0; k < steps.Length; k++)
        {
            TensorPrimitives.MultiplyAdd(direction, steps[k], point, moved);
            double remainder = functional.Evaluate(moved);
            for (int n = 0; n < series.Count; n++)
                residuals[n][k] = Math.Abs(remainder -= series[n] * Math.Pow(steps[k], n));
        }

        // Rounding the point moves the value by its sensitivity, and computing the value adds a few last bits more.
        double roundingError = 4e-15 * (Math.Abs(series[0]) + sensitivity + residuals[0][0]);
        return new TaylorTestResult(steps, residuals, roundingError, missing);
    }
}
