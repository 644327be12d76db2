using System.Diagnostics.CodeAnalysis;
using MathNet.Numerics.LinearAlgebra;

namespace AdGen;

/// <summary>A record of the operations on some variables, which can be replayed and differentiated.</summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads of Variable differ in their required parameter, and share the optional one.")]
public sealed partial class Tape : IDisposable
{
    private List<Block> blocks;
    private BlockListing? listing;

    /// <summary>For a copy, how much of the recording it shares.</summary>
    private int? copiedEnd;

    private Tape(Recording recording, List<Block> blocks) => (Recording, this.blocks) = (recording, blocks);

    /// <summary>The tape that operations are recorded on. It follows the async flow, and is null outside <see cref="Begin"/>.</summary>
    public static Tape? Working => Scope.Current?.Tape;

    /// <summary>Whether there is a working tape and annotation is not stopped.</summary>
    public static bool IsAnnotating => ThreadContext.Current.Annotating is not null;

    /// <summary>The blocks so far, in order. A run of scalar operations is one <see cref="ScalarBlock"/>.</summary>
    public IReadOnlyList<Block> Blocks => (listing ??= new BlockListing(Live, blocks, IsKept)).Through(End);

    /// <summary>The tags of the blocks, each once, in order of first use.</summary>
    public IReadOnlyList<string> Tags => [.. Blocks.Select(block => block.Tag).OfType<string>().Distinct()];

    /// <summary>Null once disposed.</summary>
    internal Recording? Recording { get; private set; }

    internal Recording Live => Recording ?? throw new ObjectDisposedException(
        nameof(Tape), "The tape has been disposed. Take derivatives before its using block ends, or use ReducedFunctional.Record.");

    internal int End => copiedEnd ?? Live.Records.Count;

    private Recording Writable => copiedEnd is null
        ? Live
        : throw new InvalidOperationException("A copy of a tape can be swept and optimised, but not recorded on. Record on the original.");

    /// <summary>Makes a tape, which is the working tape, with annotation on, until it is disposed.</summary>
    public static Tape Begin()
    {
        Tape tape = Create();
        Scope.Enter(tape);
        return tape;
    }

    /// <summary>Stops annotation of the working tape until the result is disposed. Results computed meanwhile are constants.</summary>
    public static IDisposable StopAnnotating()
    {
        Tape? paused = Scope.Pause();
        return new ActionOnDispose(() => Scope.Continue(paused));
    }

    /// <summary>Stops annotation of the working tape until a matching <see cref="ContinueAnnotation"/>. Pauses nest.</summary>
    public static void PauseAnnotation() => Scope.Pause();

    /// <summary>Ends one pause, if there is one.</summary>
    public static void ContinueAnnotation() => Scope.Continue(Working);

    /// <summary>Makes this the working tape, with annotation on, until the result is disposed.</summary>
    public IDisposable Activate()
    {
        _ = Writable;
        Scope.Enter(this);
        return new ActionOnDispose(() => Scope.Leave(this));
    }

    /// <summary>Makes an input of this tape. The name is for pictures and messages.</summary>
    public AdScalar Variable(double value, string? name = null) => new(value, new Handle(Writable.Id, Writable.AddInput(value, null, name)));

    /// <inheritdoc cref="Variable(double, string)"/>
    public AdVector Variable(ReadOnlySpan<double> value, string? name = null) => Variable(new AdVector(value), name);

    /// <inheritdoc cref="Variable(double, string)"/>
    public AdVector Variable(Vector<double> value, string? name = null) => Variable<AdVector>(value, name);

    /// <inheritdoc cref="Variable(double, string)"/>
    public AdMatrix Variable(double[,] value, string? name = null) => Variable<AdMatrix>(value, name);

    /// <inheritdoc cref="Variable(double, string)"/>
    public AdMatrix Variable(Matrix<double> value, string? name = null) => Variable<AdMatrix>(value, name);

    /// <summary>Makes an input of this tape that starts with the given object's value. That object stays as it is.</summary>
    public T Variable<T>(T value, string? name = null) where T : OverloadedType
    {
        ArgumentNullException.ThrowIfNull(value);
        OverloadedType input = value.Twin(value.Snapshot);
        BlockVariable variable = input.NewVariable(input.Snapshot);
        Writable.AddInput(0, variable, name);
        input.BecomeInput(variable);
        return (T)input;
    }

    /// <summary>Gives the tag to every block recorded until the result is disposed.</summary>
    public IDisposable Tag(string tag)
    {
        ArgumentNullException.ThrowIfNull(tag);
        Recording recording = Writable;
        string? outer = recording.CurrentTag;
        recording.SetTag(tag);
        return new ActionOnDispose(() =>
        {
            if (recording.Records.IsOpen)
                recording.SetTag(outer);
        });
    }

    /// <summary>The blocks with the given tag.</summary>
    public IReadOnlyList<Block> GetBlocks(string tag) => [.. Blocks.Where(block => block.Tag == tag)];

    /// <summary>
    /// A tape with the same variables and its own list of the blocks so far. Optimising, clearing or disposing either
    /// leaves the other as it is. A copy cannot be recorded on.
    /// </summary>
    public Tape Copy()
    {
        using var sweeper = new Sweeper(Live);
        Live.Share();
        return new Tape(Live, [.. blocks]) { copiedEnd = End, kept = kept, settled = settled };
    }

    /// <summary>Removes every block and variable. The tape can then record afresh, with the same settings.</summary>
    public void Clear()
    {
        (Checkpointing.Schedule? schedule, long limit, SweepWatch watch) = (Live.Checkpointer?.Schedule, MemoryLimit, Live.Watch);
        Release(Live);
        Recording = new Recording { Watch = watch };
        (Recording.Meter.Limit, Recording.Checkpointer) = (limit, schedule is null ? null : new(Recording, schedule));
        (blocks, copiedEnd, kept, marked, settled) = (Recording.Blocks, null, null, null, default);
    }

    /// <summary>Frees the tape, and makes the enclosing tape the working tape again. Its variables keep their values.</summary>
    public void Dispose()
    {
        if (Recording is null)
            return;
        Release(Recording);
        (Recording, blocks, kept) = (null, [], null);
        Scope.DropDisposed();
    }

    /// <summary>Replays every block and compares the result with what the tape holds.</summary>
    /// <exception cref="BlockException">Names the first block whose replay differs, fails or is not finite.</exception>
    public void Validate()
    {
        using Sweeper sweeper = BeginSweepAtOwnPoint();
        TapeValidator.Validate(Live, Blocks);
    }

    /// <summary>The graph of the blocks in Graphviz's DOT language. Long runs are folded so that at most about <paramref name="maxNodes"/> are drawn.</summary>
    public string ToDot(int maxNodes = TapeGraph.DefaultMaxNodes) => GraphText.Dot(new TapeGraph(Live, Blocks, End, maxNodes));

    /// <summary>The graph of the blocks as a Mermaid flowchart. Long runs are folded so that at most about <paramref name="maxNodes"/> are drawn.</summary>
    public string ToMermaid(int maxNodes = TapeGraph.DefaultMaxNodes) => GraphText.Mermaid(new TapeGraph(Live, Blocks, End, maxNodes));

    /// <summary>How many variables it has recorded.</summary>
    public override string ToString() => Recording is null ? "Disposed tape" : FormattableString.Invariant($"Tape of length {End}");

    /// <summary>A tape that is not the working tape.</summary>
    internal static Tape Create()
    {
        var recording = new Recording();
        return new Tape(recording, recording.Blocks);
    }

    internal int SlotOf(Handle handle) => handle.RecordingId != Live.Id
        ? throw Errors.ForeignVariable()
        : handle.Slot < End ? handle.Slot : throw new InvalidOperationException("This variable was recorded after the tape was copied. Use the original, or copy it again.");

    /// <summary>Refuses what can only have a zero derivative, and is nearly always a mistake: <c>g[v[0]]</c> for <c>g[v][0]</c>.</summary>
    internal void RequireBefore(Handle output, ReadOnlySpan<int> controls)
    {
        foreach (int control in controls)
        {
            if (!output.IsConstant && control > output.Slot && Live.Records[control].Form != Form.Input)
            {
                throw new ArgumentException(
                    "This variable was computed after the output, which therefore cannot depend on it. An element or slice of a vector is a new variable " +
                    "each time it is taken: differentiate with respect to the vector, and take the element of that.");
            }
        }
    }

    private void Release(Recording recording)
    {
        using var sweeper = new Sweeper(recording);
        if (copiedEnd is null)
            recording.Records.Close();
        recording.Release();
        listing = null;
    }
}
