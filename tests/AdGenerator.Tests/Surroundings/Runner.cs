using System.Reflection;
using System.Runtime;

namespace AdGenerator.Tests.Surroundings;

/// <summary>All that can be seen of one call. The value is NaN if it threw.</summary>
internal sealed record Observation(
    double Value, Exception? Thrown, double[] Array, string State, string Events, string Path);

/// <summary>Calls the methods of one compiled program, each time from the same fresh state.</summary>
internal sealed class Runner(Assembly assembly, TestProgram program)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly Type probe = assembly.GetType("Probe", throwOnError: true)!;
    private readonly Type caller = assembly.GetType($"Caller{program.Seed}", throwOnError: true)!;

    /// <summary>Calls a method of <see cref="TestProgram.CallerSource"/>.</summary>
    public Observation Run(string method, double[] inputs, double[]? derivatives = null)
    {
        double[] array = inputs[..TestProgram.ArrayLength];
        double value = double.NaN;
        Exception? thrown = null;
        Call(probe, "Reset");
        try
        {
            value = WithinPatience(() => (double)Call(caller, method, array, inputs[^1], derivatives)!);
        }
        catch (Exception exception)
        {
            thrown = exception;
        }
        return new Observation(value, thrown, array, Read("State"), Read("Events"), Read("Path"));
    }

    private static object? Call(Type type, string method, params object?[] arguments) =>
        type.GetMethod(method)!.Invoke(null, BindingFlags.DoNotWrapExceptions, null, arguments, null);

    // A wrong derivative may loop for ever, and nothing but an abort lets the other programs run then.
    private static double WithinPatience(Func<double> run)
    {
        double value = 0;
        using var timeout = new CancellationTokenSource(Patience);
#pragma warning disable SYSLIB0046
        ControlledExecution.Run(() => value = run(), timeout.Token);
#pragma warning restore SYSLIB0046
        return value;
    }

    private string Read(string method) => (string)Call(probe, method)!;
}
