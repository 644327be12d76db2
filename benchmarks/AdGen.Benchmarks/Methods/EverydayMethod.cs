namespace AdGen.Methods;

/// <summary>A method written without a thought for derivatives, and what the generator made of it. The tests check these too.</summary>
public sealed record EverydayMethod(
    int Inputs,
    Func<double[], double> Plain,
    Func<ReadOnlySpan<double>, Span<double>, double> Gradient,
    Func<ReadOnlySpan<double>, ReadOnlySpan<double>, double> Tangent)
{
    public static IReadOnlyList<EverydayMethod> All { get; } =
    [
        new(256, LinearAlgebra.CholeskyLogDeterminant, LinearAlgebra.GradientOfCholeskyLogDeterminant, LinearAlgebra.TangentOfCholeskyLogDeterminant),
        new(400, LinearAlgebra.ThomasSolve, LinearAlgebra.GradientOfThomasSolve, LinearAlgebra.TangentOfThomasSolve),
        new(144, LinearAlgebra.PivotedDeterminant, LinearAlgebra.GradientOfPivotedDeterminant, LinearAlgebra.TangentOfPivotedDeterminant),
        new(144, LinearAlgebra.PowerIteration, LinearAlgebra.GradientOfPowerIteration, LinearAlgebra.TangentOfPowerIteration),
        new(200, LinearAlgebra.GramSchmidt, LinearAlgebra.GradientOfGramSchmidt, LinearAlgebra.TangentOfGramSchmidt),
        new(1000, LinearAlgebra.PairwiseSum, LinearAlgebra.GradientOfPairwiseSum, LinearAlgebra.TangentOfPairwiseSum),
        new(3, Analysis.AdaptiveRungeKutta, Analysis.GradientOfAdaptiveRungeKutta, Analysis.TangentOfAdaptiveRungeKutta),
        new(2, Analysis.KeplerByNewton, Analysis.GradientOfKeplerByNewton, Analysis.TangentOfKeplerByNewton),
        new(100, Analysis.CubicSpline, Analysis.GradientOfCubicSpline, Analysis.TangentOfCubicSpline),
        new(2, Analysis.Simpson, Analysis.GradientOfSimpson, Analysis.TangentOfSimpson),
        new(100, Analysis.Clenshaw, Analysis.GradientOfClenshaw, Analysis.TangentOfClenshaw),
        new(500, Analysis.Rosenbrock, Analysis.GradientOfRosenbrock, Analysis.TangentOfRosenbrock),
        new(5, Finance.BlackScholes, Finance.GradientOfBlackScholes, Finance.TangentOfBlackScholes),
        new(3, Finance.AmericanPut, Finance.GradientOfAmericanPut, Finance.TangentOfAmericanPut),
        new(3, Finance.AsianCall, Finance.GradientOfAsianCall, Finance.TangentOfAsianCall),
        new(3, Finance.Garch, Finance.GradientOfGarch, Finance.TangentOfGarch),
        new(24, Physics.NBody, Physics.GradientOfNBody, Physics.TangentOfNBody),
        new(7, Physics.QuaternionRotation, Physics.GradientOfQuaternionRotation, Physics.TangentOfQuaternionRotation),
        new(100, Physics.HeatEquation, Physics.GradientOfHeatEquation, Physics.TangentOfHeatEquation),
        new(60, Physics.LennardJones, Physics.GradientOfLennardJones, Physics.TangentOfLennardJones),
        new(3, Physics.Projectile, Physics.GradientOfProjectile, Physics.TangentOfProjectile),
        new(3, Statistics.KalmanFilter, Statistics.GradientOfKalmanFilter, Statistics.TangentOfKalmanFilter),
        new(72, Statistics.NeuralNetwork, Statistics.GradientOfNeuralNetwork, Statistics.TangentOfNeuralNetwork),
        new(500, Statistics.LogSumExp, Statistics.GradientOfLogSumExp, Statistics.TangentOfLogSumExp),
        new(2, Statistics.HuberRegression, Statistics.GradientOfHuberRegression, Statistics.TangentOfHuberRegression),
    ];

    public double[] Point(int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, Inputs).Select(_ => 0.5 + random.NextDouble())];
    }

    public override string ToString() => Plain.Method.Name;
}
