using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace AdGen.Solvers;

/// <summary>Lets MathNet's optimisers work on recorded functions. They move the function's point, and know nothing of Riesz maps.</summary>
public static class MathNetAdapters
{
    /// <summary>The value, the gradient and the dense Hessian, each worked out when it is asked for.</summary>
    public static IObjectiveFunction ToObjectiveFunction(this ReducedFunctional functional)
    {
        ArgumentNullException.ThrowIfNull(functional);
        return ObjectiveFunction.GradientHessian(x => At(x).Value, x => Vector<double>.Build.Dense(At(x).Derivative()), x => At(x).Hessian());

        ReducedFunctional At(Vector<double> point)
        {
            functional.Replayer.At(point.ToArray());
            return functional;
        }
    }

    /// <summary>The outputs as a model that is fitted to zeros, with its dense Jacobian.</summary>
    public static IObjectiveModel ToObjectiveModel(this ReducedFunction residuals)
    {
        ArgumentNullException.ThrowIfNull(residuals);
        Vector<double> zeros = Vector<double>.Build.Dense(residuals.OutputSize);
        return ObjectiveFunction.NonlinearModel(
            (x, _) => Vector<double>.Build.Dense(residuals.Replayer.At(x.ToArray()).Value()), (x, _) => residuals.Replayer.At(x.ToArray()).DenseJacobian(), zeros, zeros);
    }
}
