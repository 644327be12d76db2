using System.Numerics;
using AdGen.Elementary;

namespace AdGen.CompilerServices;

/// <summary>
/// What a block remembers of one evaluation of a differentiated body: the results of its calls with side effects, so
/// that later sweeps belong to the same evaluation, and its intermediate values if it keeps those.
/// </summary>
internal sealed class CallMemory(string method)
{
    // The generated methods have the shapes of rules, which leave no parameter for this.
    [ThreadStatic]
    private static CallMemory? offered;

    private readonly List<object?> results = [];
    private readonly List<double> outputs = [];
    private int nextResult, nextOutput;

    public bool IsRecalling { get; private set; }

    public object? Workspace { get; set; }

    public bool ReturnsArgument { get; set; }

    public static CallMemory? Take()
    {
        (CallMemory? memory, offered) = (offered, null);
        return memory;
    }

    /// <summary>Makes this the memory of the next generated method that this thread calls.</summary>
    public void Offer(bool isRecalling) => (IsRecalling, nextResult, nextOutput, offered) = (isRecalling, 0, 0, this);

    public void Note(object? result) => results.Add(result);

    public object? Recall() => nextResult < results.Count ? results[nextResult++] : throw NotRepeatable();

    public void Witness<T>(ReadOnlySpan<T> output) where T : IFloatingPointIeee754<T>
    {
        foreach (T element in output)
        {
            double value = Rules.Primal(element);
            if (!IsRecalling)
                outputs.Add(value);
            else if (nextOutput >= outputs.Count || Math.Abs(outputs[nextOutput] - value) > 1e-9 * Math.Abs(outputs[nextOutput++]) + 1e-14)
                throw NotRepeatable();
        }
    }

    private InvalidOperationException NotRepeatable() => new(
        $"{method} gave another result when a sweep ran it again, so its derivative would belong to another evaluation. " +
        "It uses state that changes, such as a buffer filled with random numbers. Pass that in as a [Constant] argument.");
}
