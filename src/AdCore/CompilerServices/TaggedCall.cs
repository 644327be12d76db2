using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace AdGen.CompilerServices;

/// <summary>For generated code: one call of an overload. It unwraps the arguments, wraps the results, and stops annotation until disposed.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
[SuppressMessage("ApiDesign", "RS0026", Justification = "Only generated code calls these, and the compiler fills the optional parameters.")]
public readonly ref struct TaggedCall : IDisposable
{
    private readonly ThreadContext thread;
    private readonly ThreadContext.Seal seal;

    /// <summary>Set if the caller expects a record and there is no tape for it, which only constants can do without.</summary>
    private readonly bool needsConstants;

    /// <summary>Starts the call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TaggedCall(bool annotate)
    {
        thread = ThreadContext.Current;
        Recording = annotate ? thread.Annotating : null;
        needsConstants = annotate && Recording is null && !thread.IsPaused;
        seal = thread.SealWorkingTape();
    }

    /// <summary>Whether the call is to be recorded.</summary>
    public bool IsAnnotating => Recording is not null;

    internal Recording? Recording { get; }

    /// <summary>Refuses one object in two places that are both written.</summary>
    public static void RequireDistinct(OverloadedType? first, OverloadedType? second,
        [CallerArgumentExpression(nameof(first))] string firstName = "", [CallerArgumentExpression(nameof(second))] string secondName = "")
    {
        if (first is not null && ReferenceEquals(first, second))
            throw WrittenTwice(firstName, secondName);
    }

    /// <summary>Refuses overlapping memory in two places that are both written.</summary>
    public static void RequireApart<T>(ReadOnlySpan<T> first, ReadOnlySpan<T> second,
        [CallerArgumentExpression(nameof(first))] string firstName = "", [CallerArgumentExpression(nameof(second))] string secondName = "")
    {
        if (first.Overlaps(second))
            throw WrittenTwice(firstName, secondName);
    }

    /// <summary>Refuses one matrix in two places that are both written.</summary>
    public static void RequireApart<T>(T[,]? first, T[,]? second,
        [CallerArgumentExpression(nameof(first))] string firstName = "", [CallerArgumentExpression(nameof(second))] string secondName = "")
    {
        if (first is not null && first == second)
            throw WrittenTwice(firstName, secondName);
    }

    /// <summary>Refuses one variable in two places that are both written.</summary>
    public static void RequireDistinctVariables<T>(ref T first, ref T second,
        [CallerArgumentExpression(nameof(first))] string firstName = "", [CallerArgumentExpression(nameof(second))] string secondName = "")
    {
        if (Unsafe.AreSame(ref first, ref second))
            throw new ArgumentException($"One variable was passed by reference as both '{firstName}' and '{secondName}'. Pass a copy for one of them.");
    }

    /// <summary>Checks that the method left its copy of an argument as it was.</summary>
    public static void RequireUnchanged<T>(OverloadedType? argument, T? copy, [CallerArgumentExpression(nameof(argument))] string name = "") where T : notnull
    {
        if (argument is not null)
            PlainValues.RequireUnchanged(argument.Kind, argument.Snapshot, copy!, name);
    }

    /// <summary>The one length of the vectors among the arguments of an elementwise method.</summary>
    public static int CommonLength(params ReadOnlySpan<ScalarOrVector> arguments)
    {
        int? length = null;
        foreach (ScalarOrVector argument in arguments)
        {
            if (argument.Operand.Array is { } vector && (length ??= vector.Size) != vector.Size)
                throw new ArgumentException($"An elementwise method needs vectors of one length, but these have {length} and {vector.Size} elements.");
        }
        return length ?? throw new ArgumentException("An elementwise method needs at least one vector.");
    }

    /// <summary>The plain value of an argument.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Value(AdScalar argument)
    {
        if (needsConstants && !argument.IsConstant)
            throw thread.RefusalOf(argument.Handle.RecordingId);
        return argument.Value;
    }

    /// <summary>The elements of an argument that the method only reads.</summary>
    [return: NotNullIfNotNull(nameof(argument))]
    public double[]? SharedArray(AdVector? argument) => (double[]?)SnapshotOf(argument);

    /// <summary>The elements of an argument of an elementwise method.</summary>
    public ReadOnlySpan<double> Elements(ScalarOrVector argument, int length) =>
        (double[]?)SnapshotOf(argument.Operand.Array) ?? [.. Enumerable.Repeat(Value(argument.Operand.Scalar), length)];

    /// <summary>A plain copy of an argument.</summary>
    [return: NotNullIfNotNull(nameof(argument))]
    public T? Copy<T>(OverloadedType? argument) where T : notnull =>
        argument is null ? default : PlainValues.Restore<T>(argument.Kind, SnapshotOf(argument));

    /// <summary>A constant argument, safe from later writes if it is an array or a MathNet vector or matrix.</summary>
    public T Keep<T>(T argument) => (T)Recording!.Constants.Keep(argument)!;

    /// <summary>A constant span, safe from later writes.</summary>
    public T[] KeepSpan<T>(ReadOnlySpan<T> argument) => Recording!.Constants.Keep(argument);

    /// <summary>Wraps a result, as the block's next output if there is a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public AdScalar Output(RuleBlock? block, double value) => block is null ? value : block.AddOutput(thread, value);

    /// <summary>Makes a wrapped result the block's next output, if there is a block.</summary>
    [SuppressMessage("Performance", "CA1822", Justification = "Generated code treats every kind of output alike.")]
    public T Output<T>(RuleBlock? block, T? value, [CallerMemberName] string method = "") where T : OverloadedType =>
        value is null ? throw new InvalidOperationException($"{method} gave null for an output, which cannot have a derivative.") : block?.AddOutput(value) ?? value;

    /// <summary>Wraps an array to which nothing else refers, without copying it.</summary>
    public AdVector Adopt(RuleBlock? block, double[] value) => Output(block, AdVector.Wrap(value));

    /// <summary>Gives an argument the value that the method wrote to its copy, as the block's next output if there is a block.</summary>
    public void WriteBack<T>(RuleBlock? block, OverloadedType? argument, T? copy, [CallerArgumentExpression(nameof(argument))] string name = "") where T : notnull
    {
        if (argument is null)
        {
            block?.AddAbsentOutput(thread);
            return;
        }
        if (PlainValues.Mismatch(argument.Kind, argument.Size, copy) is var (actual, expected))
            throw new InvalidOperationException($"The tagged method left its argument '{name}' with {actual} in place of {expected}. Return a value that changes size.");
        argument.Become(PlainValues.Capture(argument.Kind, copy!), null);
        block?.AddOutput(argument);
    }

    /// <summary>Lets annotation go on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Dispose() => thread.Unseal(seal);

    private static ArgumentException WrittenTwice(string first, string second) => new(
        $"One object was passed as both '{first}' and '{second}', and the method may write to each. Pass a copy, or mark the one that is only read [InPlace(false)].");

    [return: NotNullIfNotNull(nameof(argument))]
    private object? SnapshotOf(OverloadedType? argument) =>
        needsConstants && argument?.Variable is { } variable ? throw thread.RefusalOf(variable.Handle.RecordingId) : argument?.Snapshot;
}
