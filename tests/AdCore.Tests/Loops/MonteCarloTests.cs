namespace AdGen.Tests.Loops;

/// <summary>Sums whose rounds have side effects, and are reversed one at a time.</summary>
public partial class MonteCarloTests
{
    [Test]
    [NonParallelizable]
    public void PathsAreNotStored()
    {
        (long limit, GeneratedDerivatives.MaxStoredBytes) = (GeneratedDerivatives.MaxStoredBytes, 200_000);
        try
        {
            double price = GradientOfPrice(1.0, 0.2, new Random(1), 5000, out double delta, out double vega);
            Assert.That(price, Is.EqualTo(Price(1, 0.2, new Random(1), 5000)));
            Close([delta, vega], [Slope(spot => Price(spot, 0.2, new Random(1), 5000), 1), Slope(vol => Price(1, vol, new Random(1), 5000), 0.2)], 1e-9);
        }
        finally
        {
            GeneratedDerivatives.MaxStoredBytes = limit;
        }
    }

    [Test]
    public void ABlockSweepsThePathsThatItDrew()
    {
        using Tape tape = Tape.Begin();
        AdScalar spot = tape.Variable(1.0);
        var price = new ReducedFunctional(Price(spot, 0.2, new Random(1), 30), spot);
        double exact = Price(1, 0.2, new Random(1), 30);
        Close([.. price.Derivative(), price.Tangent([1]), .. price.HessianAction([1])], [2 * exact, 2 * exact, 2 * exact]);
    }

    [Test]
    public void ABufferThatEachRoundRefillsIsReadAsItWas([Values(0.0, 0.1)] double start)
    {
        double value = GradientOfBuffered(0.7, start, out double slope);
        Assert.That(value, Is.EqualTo(Buffered(0.7, start)));
        Close(slope, Slope(x => Buffered(x, start), 0.7), 1e-9);
    }

    [Differentiable]
    private static double Price(double spot, double vol, Random random, int paths)
    {
        double total = 0;
        for (int path = 0; path < paths; path++)
        {
            double s = spot, average = 0;
            for (int step = 0; step < 20; step++)
            {
                s *= Math.Exp(vol * (random.NextDouble() - 0.5));
                average += s / 20;
            }
            total += average * average;
        }
        return total / paths;
    }

    [Differentiable]
    private static double Buffered(double x, [Constant] double start)
    {
        var random = new Random(2);
        double[] draws = [1, 2, 3];
        double scaled = x * draws[1], first = 0, second = start;
        for (int round = 0; round < 40; round++)
        {
            double product = draws[0];
            for (int i = 0; i < draws.Length; i++)
            {
                draws[i] = random.NextDouble();
                product *= x + draws[i] * draws[0];
            }
            first += product;
        }
        for (int round = 0; round < 40; round++)
        {
            for (int i = 0; i < draws.Length; i++)
                second += x * x * draws[i] * random.NextDouble();
        }
        return first * scaled * draws[1] + second;
    }
}
