using System.Diagnostics;
using System.Reflection;
using AdGen.Forward;
using AdGen.Solvers;

namespace AdGen.Tests;

[SetCulture("de-DE")]
public class PrintingTests
{
    [Test]
    public void ListsOfNumbersUseADecimalPointInAnyCulture()
    {
        using Tape tape = Tape.Begin();
        AdScalar k = tape.Variable(0.5);
        AdVector v = tape.Variable([1.5, 2]), unused = tape.Variable([0.0]);
        AdScalar y = k * v.Sum();
        object[] values =
        [
            k, v, tape.Gradient(y), new ReducedFunctional(y, k, unused), new ReducedFunction([v * k], [k]),
            new DirichletCondition([0, 3], v), new AdField(new Field([1], [2.5])), new AdVector(10),
        ];
        Assert.That(values.Select(value => value.ToString()), Is.EqualTo((string[])
        [
            "0,5", "[1.5, 2]", "[3.5, [0.5, 0.5], [0]]", "Functional at [0.5, 0]", "Function with 2 outputs at [0.5]",
            "[0: 1.5, 3: 2]", "AdField [2.5]", "[0, 0, 0, 0, 0, 0, 0, 0, … 2 more]",
        ]));
    }

    [Test]
    public void DriversPrintTheirSizes()
    {
        using Tape tape = Tape.Begin();
        AdVector u = tape.Variable([1.0, 2.0]);
        Assert.That(tape.ToString(), Is.EqualTo("Tape of length 1"));
        object[] values = [new Control(u), new ReducedEquation(u * u, u, new DirichletCondition([0], 1.0)), new DifferentiableFunction(2, 3, x => [x[0], x[1], x[0]])];
        Assert.That(values.Select(value => value.ToString()), Is.EqualTo((string[])
            ["Control of size 2", "Equation in 2 unknowns, 1 of them fixed", "Function from 2 inputs to 3 outputs"]));
        tape.Dispose();
        Assert.That((tape.ToString(), u.ToString()), Is.EqualTo(("Disposed tape", "[1, 2]")));
    }

    [Test]
    public void TheDebuggerShowsAnArrayWithoutRecording()
    {
        using Tape tape = Tape.Begin();
        AdVector v = tape.Variable([1.0, 2.0]);
        v[1] = 3 * v[0];
        string before = tape.ToString();

        Type proxy = Type.GetType(typeof(AdVector).GetCustomAttribute<DebuggerTypeProxyAttribute>()!.ProxyTypeName)!.MakeGenericType(typeof(AdVector), typeof(double[]));
        object view = Activator.CreateInstance(proxy, v)!;

        Assert.That(proxy.GetProperties().Select(property => property.GetValue(view)), Is.EqualTo((object[])[false, new[] { 1.0, 3.0 }]));
        Assert.That((v.ToString(), tape.ToString()), Is.EqualTo(("[1, 3]", before)));
    }
}
