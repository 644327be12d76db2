using System.Numerics.Tensors;

namespace AdGen.Solvers;

/// <summary>A point with the value and derivative there.</summary>
internal sealed record Sample(double[] Point, double Value, double[] Derivative)
{
    public bool IsFinite => double.IsFinite(Value) && Array.TrueForAll(Derivative, double.IsFinite);

    public double SlopeAlong(double[] direction) => TensorPrimitives.Dot(Derivative, direction);
}

/// <summary>A functional as an optimiser sees it.</summary>
internal sealed class Objective(ReducedFunctional functional)
{
    public int Evaluations { get; private set; }

    public Sample Start() => SampleOf(functional.Point, functional.Value);

    public Sample At(double[] point) => SampleOf(point, functional.Evaluate(point));

    public double[] RieszMap(double[] derivative) => functional.RieszMap(derivative);

    public void LeaveAt(double[] point) => functional.ReturnTo(point);

    private Sample SampleOf(double[] point, double value)
    {
        Evaluations++;
        return new Sample(point, value, double.IsFinite(value) ? functional.Derivative() : new double[point.Length]);
    }
}
