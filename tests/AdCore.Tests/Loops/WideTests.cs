using System.Numerics;
using System.Runtime.CompilerServices;
using AdGen.CompilerServices;

namespace AdGen.Tests.Loops;

/// <summary>The vector functions against those of <see cref="Math"/>.</summary>
public class WideTests
{
    private static readonly double[] Special = [0, -0.0, 1, -1, 0.75, 5e-324, 1e-300, 19.5, 709.7, 709.8, 710.4, -708.5, -745.1, -745.2, 1e300, -1e300, double.PositiveInfinity, double.NegativeInfinity, double.NaN];

    [Test]
    public void AFunctionIsRightToAFewUnitsInTheLastPlace([Values("Exp", "Log", "Tanh", "Cosh", "Sin", "Cos", "AbsSlope")] string name)
    {
        var random = new Random(7);
        IEnumerable<double> drawn = Enumerable.Range(0, 8000).Select(i => (2 * random.NextDouble() - 1) * Math.Pow(10, i % 6 - 2.2) + (name == "Log" ? i % 2 : 0));
        foreach (double[] x in drawn.Concat(Special.SelectMany(special => Enumerable.Repeat(0.5, 7).Prepend(special))).Chunk(8))
        {
            Wide lanes = Apply(name, Unsafe.As<double, Wide>(ref x[0]));
            for (int lane = 0; lane < 8; lane++)
            {
                (double actual, double expected) = (Unsafe.Add(ref Unsafe.As<Wide, double>(ref lanes), lane), Apply(name, x[lane]));
                if (!(actual.Equals(expected) || Math.Abs(BitConverter.DoubleToInt64Bits(actual) - BitConverter.DoubleToInt64Bits(expected)) <= 4))
                    Assert.Fail($"{name}({x[lane]:R}) is {actual:R}, not {expected:R}");
            }
        }
    }

    private static T Apply<T>(string name, T x) where T : IFloatingPointIeee754<T> => name switch
    {
        "Exp" => T.Exp(x),
        "Log" => T.Log(x),
        "Tanh" => T.Tanh(x),
        "Cosh" => T.Cosh(x),
        "Sin" => T.Sin(x),
        "Cos" => T.Cos(x),
        _ => Op.AbsSlope(x),
    };
}
