using System.Globalization;
using AdGen.Forward;
using Morse;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
const int Order = 6;

Taylor[] q = Taylor.Variables([Triatomic.BondLength, Triatomic.BondLength, Triatomic.Angle], Order);
Taylor energy = Triatomic.Energy(q[0], q[1], q[2]);

Console.WriteLine("Force constants at equilibrium in aJ, Å and radians: derivatives in the bonds r and R and the angle θ.");
Console.WriteLine("Those that follow by swapping the bonds are left out.");
for (int degree = 2; degree <= Order; degree++)
{
    Console.WriteLine($"\nOrder {degree}");
    for (int first = degree; first >= 0; first--)
    {
        for (int second = Math.Min(first, degree - first); second >= 0; second--)
        {
            int bend = degree - first - second;
            string name = new string('r', first) + new string('R', second) + new string('θ', bend);
            Console.WriteLine($"  f_{name,-6} {energy.Derivative(first, second, bend),14:F6}");
        }
    }
}

double[] step = [0.03, -0.02, 0.05];
double exact = Triatomic.Energy(q[0].Value + step[0], q[1].Value + step[1], q[2].Value + step[2]);
Console.WriteLine($"\nAt a displacement of ({string.Join(", ", step)}) the energy is {exact:G10}, and the force field misses it by:");
for (int degree = 2; degree <= Order; degree++)
    Console.WriteLine($"  order {degree}: {Math.Abs(energy.Truncate(degree).Evaluate(step) - exact):0.0e+00}");
