using AdGen;

namespace GradBench;

internal static partial class Hello
{
    [Differentiable]
    public static double Square(double x) => x * x;
}
