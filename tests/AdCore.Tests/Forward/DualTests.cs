using System.Globalization;
using AdGen.Forward;

namespace AdGen.Tests.Forward;

public class DualTests
{
    [Test]
    public void TheApiExample()
    {
        var d = Dual.Variable(2.0);
        double slope = (d * Math.Sin(d)).Tangent;
        Close(slope, 0.0770037537313969);
    }

    [Test]
    public void MixesWithPlainAndInnerNumbersOnEitherSide()
    {
        Dual<double> x = Dual.Variable(2);
        Close([(3 * x + 1).Tangent, (1 - x / 4.0).Tangent, (8 / x).Tangent, Math.Pow(2, x).Tangent, double.Exp(x).Tangent], [3, -0.25, -2, 4 * Math.Log(2), Math.Exp(2)]);

        // d/dx [x · d/dy (x + y)] is 1. One level of duals would confuse the two and give 2.
        Close((x * (x + Dual.Variable<Dual<double>>(1.0)).Tangent).Tangent, 1);
    }

    [Test]
    public void NestsToTheFourthDerivative()
    {
        var x = Dual.Variable(Dual.Variable(Dual.Variable(Dual.Variable(0.5))));
        Close((x * Math.Exp(2 * x)).Tangent.Tangent.Tangent.Tangent, (16 * 0.5 + 32) * Math.E);
    }

    [Test]
    public void OnTheTapeItReplays()
    {
        var slope = ReducedFunctional.Record(v => (Math.Abs(Dual.Variable(v[0])) * Math.Sin(Dual.Variable(v[0]))).Tangent, [-1.0]);
        Close([slope.Evaluate([2.0]), .. slope.Derivative(), .. slope.HessianAction([1.0])], [0.0770037537313969, 2 * Math.Cos(2) - 2 * Math.Sin(2), -3 * Math.Sin(2) - 2 * Math.Cos(2)]);
    }

    [Test]
    public void ArithmeticAndFunctionsAllocateNothing()
    {
        Run();
        long before = GC.GetAllocatedBytesForCurrentThread();
        Run();
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.Zero);

        static void Run()
        {
            Dual<Dual<double>> y = Dual.Variable(Dual.Variable(0.5));
            for (int i = 0; i < 1000; i++)
                y = Math.Sin(y) * Math.Erf(y) / (2 + Math.Abs(y)) + Math.Pow(y, 2.5) + 0.1;
        }
    }

    [Test]
    public void ComparesByValueAndPrintsBothParts()
    {
        Dual<double> x = Dual.Variable(1.5);
        Assert.That((x == 1.5, x < 2, x >= 2, x.ToString("F1", CultureInfo.InvariantCulture)), Is.EqualTo((true, true, false, "(1.5 + 1.0ε)")));
        Fails<NotSupportedException>(() => double.CreateChecked(x), "drop its derivatives");
    }
}
