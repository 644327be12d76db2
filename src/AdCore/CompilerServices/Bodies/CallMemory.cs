using System.Numerics;
using System.Runtime.InteropServices;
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

    /// <summary>Only a body with side effects has its outputs witnessed.</summary>
    public bool HasSideEffects { get; private set; }

    /// <summary>Whether the last sweep gave other outputs, which an evaluation on doubles must confirm.</summary>
    public bool IsInDoubt { get; private set; }

    public object? Workspace { get; set; }

    public bool ReturnsArgument { get; set; }

    public static CallMemory? Take()
    {
        (CallMemory? memory, offered) = (offered, null);
        return memory;
    }

    /// <summary>Makes this the memory of the next generated method that this thread calls.</summary>
    public void Offer(bool isRecalling)
    {
        IsRecalling = isRecalling;
        IsInDoubt = false;
        nextResult = 0;
        nextOutput = 0;
        offered = this;
    }

    public void Note(object? result) => results.Add(result);

    public object? Recall() => nextResult < results.Count ? results[nextResult++] : throw Agreement.Broken(method);

    public void Witness<T>(ReadOnlySpan<T> output) where T : IFloatingPointIeee754<T>
    {
        HasSideEffects = true;
        if (!IsRecalling)
        {
            foreach (T element in output)
                outputs.Add(Rules.Primal(element));
            return;
        }
        if (output.Length > outputs.Count - nextOutput)
            throw Agreement.Broken(method);
        ReadOnlySpan<double> recorded = CollectionsMarshal.AsSpan(outputs).Slice(nextOutput, output.Length);
        nextOutput += output.Length;
        if (Agreement.HoldsForAll(recorded, output))
            return;
        // On doubles such a body repeats to the last bit. Other numbers have functions of their own, which may round differently.
        if (typeof(T) == typeof(double))
            throw Agreement.Broken(method);
        IsInDoubt = true;
    }
}
