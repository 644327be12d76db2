using AdGen.Solvers;

namespace AdGen.Tests.Checkpointing;

/// <summary>Seeded time loops under each schedule, against the same loop with none.</summary>
[Parallelizable(ParallelScope.Children)]
public class RandomLoopTests
{
    [Test]
    public void EveryScheduleGivesWhatNoneDoes([Range(0, 59)] int seed)
    {
        double[] expected = Results(seed, null);
        foreach (string name in Steps.ScheduleNames)
            Close(Results(seed, name), expected, 1e-11, name);
    }

    [Test]
    public void ALoopFromItsStepFunctionGivesWhatThePlainLoopDoes([ValueSource(typeof(Steps), nameof(Steps.ScheduleNames))] string name, [Values(0, 1, 9)] int steps)
    {
        static AdVector Step(int step, AdVector u, AdVector p)
        {
            u[step % 3] = u[0] > u[1] ? Math.Sin(u[2] * p[0]) : u[1] * p[1];
            return step % 4 == 3 ? Root(u + 2) : u;
        }

        SameDerivatives(
            v => Mix(Tape.Working!.Loop(steps, v[..3], v[3..], Step, Steps.Named(name, steps))) * v[0],
            v => Mix(Enumerable.Range(0, steps).Aggregate(v[..3], (u, step) => Step(step, u, v[3..]))) * v[0],
            5);
    }

    private static AdVector Root(AdVector right)
    {
        AdVector unknown = Tape.Working!.Variable(new double[right.Length]);
        return new NewtonSolver().Solve(new ReducedEquation(unknown * unknown * unknown + unknown - right, unknown));
    }

    private static double[] Results(int seed, string? schedule)
    {
        var random = new Random(seed);
        int steps = 1 + random.Next(14);
        using Tape tape = Tape.Begin();
        if (schedule is not null)
            tape.EnableCheckpointing(Steps.Named(schedule, steps));
        (AdVector x, AdScalar k, AdScalar parameter) = (tape.Variable(random.Draw(4)), tape.Variable(0.4), tape.Variable(0.8));
        AdVector[] state = [x.Copy(), x * k, new AdVector(random.Draw(4)) * parameter];
        AdField field = new Field([1, 1, 1, 1], random.Draw(4));
        (List<AdVector> history, AdScalar sum, AdVector middle) = ([x], 0, x * 1);
        foreach (int step in tape.Timesteps(steps))
        {
            for (int count = random.Next(5); count > 0; count--)
            {
                (int a, int b, int i) = (random.Next(3), random.Next(3), random.Next(4));
                Action[] operations =
                [
                    () => state[a] = Math.Sin(state[a] * k + state[b]),
                    () => (state[0], state[1]) = (state[1], Math.Tanh(2 * state[1] - state[0])),
                    () => sum += Steps.Smooth(state[a], state[b].Copy(), k),
                    () => (state[a], state[b]) = Steps.Both(state[a], state[b]),
                    () => state[a][i] = Math.Cos(state[b][3 - i] * sum),
                    () => state[a] = state[a] * Math.Cos(history[i * history.Count / 4]),
                    () => sum += 0.1 * state[a].Dot(state[b]) * history[^1][i],
                    () => state[2] = Math.Cos(state[2] * parameter),
                    () => state[a] = Root(state[b]),
                    () => state[a] = (state[b].Outer(state[b]) + MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.DenseIdentity(4)).Cholesky().Solve(state[a]),
                    () => field.Assign(Math.Sin(field.Flatten() + state[a])),
                    () => field = Steps.Grow(field),
                ];
                operations[random.Next(operations.Length)]();
            }
            history.Add(state[random.Next(3)].Copy());
            if (step == steps / 2)
                middle = state[0] = state[0] * k;
        }
        AdScalar total = Mix([sum, .. state[0] * state[1], .. field.Flatten(), history[random.Next(steps)].Sum(), middle.Sum()]);

        var j = new ReducedFunctional(total, [x, k], [parameter]);
        var cut = new ReducedFunction([state[1], history[steps / 2], total], [new Control(middle.BlockVariable), k]);
        List<double> results = [.. tape.Gradient(total)[x]];
        for (int round = 0; round < 2; round++)
        {
            (double[] point, double[] direction) = (random.Draw(5), random.Draw(5));
            j.SetParameters([random.NextDouble()]);
            results.AddRange([j.Evaluate(point), .. j.Derivative(), .. j.Derivative(), j.Tangent(direction), .. j.HessianAction(direction)]);
            results.AddRange([.. cut.Evaluate(direction), .. cut.Jacobian().ToRowMajorArray(), .. cut.Value, .. cut.HessianAction(point, random.Draw(9)), .. j.HessianAction(point)]);
            results.AddRange([tape.Gradient(total)[k], .. history.Where(past => !past.IsConstant).SelectMany(past => past.BlockVariable.SavedOutput)]);
        }
        tape.Validate();
        return [.. results];
    }
}
