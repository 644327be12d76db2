using MathNet.Numerics;

namespace AdGen.Tests.Bodies;

public partial class RecursionTests
{
    [Test]
    public void ARecursiveLocalFunctionReadsWhatItCaptures() => SameDerivatives(v => Horner(v[..3], v[3]), v => v[0] + v[3] * (v[1] + v[3] * v[2]), 4);

    [Test]
    public void ARecursiveLocalFunctionWritesWhatItCaptures() => SameDerivatives(v => Visits(v), v => (v[0] * v[1] + 2 * v[0] * v[1] * v[2]) * v[0] * v[1] * v[2] * 2, 3);

    [Test]
    public void LocalFunctionsCallEachOther() => SameDerivatives(v => Alternates(v[0], v[1]), v => v[0] * (v[1] + v[0] * v[0]), 2);

    [Test]
    public void MathNetsFunctionsOfProbability() => SameDerivatives(
        v => Probabilities(v[0] / 2, v[1]), v => v[0] / 2 * (1 - v[0] / 2) + Math.Log(v[0] / (2 - v[0])) + 1 / (v[1] * (v[1] + 1)) - Math.Log(v[1]), 2);

    [Differentiable]
    private static double Horner(double[] c, double t)
    {
        int n = c.Length;
        return From(0);

        double From(int i) => i == n ? 0 : c[i] + t * From(i + 1);
    }

    [Differentiable]
    private static double Visits(double[] x)
    {
        (double total, int calls) = (0, 0);
        double[] running = new double[1];
        running[0] = 1;
        Visit(0);
        return total * running[0] * (calls - 1);

        void Visit(int i)
        {
            running[0] *= x[i];
            Note();
            if (i < 2)
                Visit(i + 1);
        }

        void Note() => total += calls++ * running[0];
    }

    [Differentiable]
    private static double Alternates(double a, double b)
    {
        return Even(3);

        double Even(int n) => n == 0 ? b : a * Odd(n - 1);
        double Odd(int n) => n == 0 ? a : b + Even(n - 1);
    }

    [Differentiable]
    private static double Probabilities(double p, double a) =>
        SpecialFunctions.Erf(SpecialFunctions.ErfInv(p)) * SpecialFunctions.Erfc(SpecialFunctions.ErfcInv(1 - p)) + SpecialFunctions.Logit(p) + SpecialFunctions.Beta(a, 2) + SpecialFunctions.BetaLn(1, a);
}
