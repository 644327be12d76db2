using System.Globalization;
using AdGen;
using AdGen.Solvers;
using AdGen.Torch;
using TorchSharp;
using static TorchSharp.torch;

// Pendulums follow θ″ = −sin θ − drag(θ′). A network learns the drag from their angles alone.
CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
const int Steps = 30;
const double Dt = 0.15;
double[] releases = [-2.4, -1.2, 0.6, 1.8, 2.6], speeds = [-1.5, -1, -0.5, 0, 0.5, 1, 1.5];

TorchLibrary.Load();
// Tensors this small gain nothing from threads.
set_num_threads(1);
manual_seed(1);
using var layers = nn.Sequential(nn.Linear(1, 6), nn.Tanh(), nn.Linear(6, 1)).to(ScalarType.Float64);
var network = new TorchModule(layers, ScalarType.Float64, -1, 1);

double[] measured = Angles(TrueDrag).ToArray();
ReducedFunctional misfit = ReducedFunctional.Record(
    weights =>
    {
        AdVector miss = Angles(speed => network.Call(speed, weights)) - measured;
        return miss.Dot(miss) / miss.Length;
    },
    network.GetParameters());

TaylorTestResult taylor = TaylorTest.Run(misfit, misfit.Point, direction: misfit.Point);
Console.WriteLine($"{network.ParameterCount} weights. Taylor rates: {taylor.FirstOrderRate:F2} and {taylor.SecondOrderRate:F2} (right derivatives give 2 and 3)");
Console.WriteLine($"Misfit at the start: {misfit.Value:0.0e+0}");
OptimizationResult fit = Optimizer.Minimize(misfit, new() { MaxIterations = 300, Memory = 30 });
Console.WriteLine($"After {fit.Iterations} iterations: {fit.Value:0.0e+0}");

network.SetParameters(fit.Point);
double[] learned = network.Call(speeds).ToArray(), truth = TrueDrag(speeds).ToArray();
Console.WriteLine($"\n{"speed",6}  {"learned",8}  {"true",8}");
for (int i = 0; i < speeds.Length; i++)
    Console.WriteLine($"{speeds[i],6:F1}  {learned[i],8:F3}  {truth[i],8:F3}");
return learned.Zip(truth).All(pair => Math.Abs(pair.First - pair.Second) < 0.03) ? 0 : 1;

static AdVector TrueDrag(AdVector speed) => 0.3 * speed * Math.Abs(speed);

// Semi-implicit Euler steps, for all the pendulums at once.
AdVector Angles(Func<AdVector, AdVector> drag)
{
    AdVector angle = releases, speed = new(releases.Length);
    var history = new AdVector[Steps];
    for (int step = 0; step < Steps; step++)
    {
        speed -= Dt * (Math.Sin(angle) + drag(speed));
        history[step] = angle += Dt * speed;
    }
    return AdVector.Concat(history);
}
