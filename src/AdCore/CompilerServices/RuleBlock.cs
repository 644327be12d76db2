using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace AdGen.CompilerServices;

/// <summary>For generated code: the block of a tagged method. The subclass only calls the method and its rules.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract partial class RuleBlock : Block
{
    // Few blocks have any of this, and each field here is paid for by every call.
    private Extras? extras;

    /// <summary>Makes a block for a call that is annotating.</summary>
    protected RuleBlock(in TaggedCall call)
        : base(call.Recording ?? throw new ArgumentException("The call is not annotating.", nameof(call)))
    {
    }

    internal bool ReturnsArgument => extras is not null && (extras.ReturnsArgument || extras.Recorded.Exists(memory => memory.ReturnsArgument));

    internal RuleSet RuleSet => Rules;

    /// <summary>The outputs that have no derivatives.</summary>
    internal List<Outcome> Outcomes => (extras ??= new()).Outcomes;

    /// <summary>Set by the rule checker, to have one rule serve both directions.</summary>
    internal RuleForm OnlyRule { get; set; }

    internal override bool SteersProgram => extras?.Outcomes.Exists(outcome => outcome.MustRepeat) == true;

    /// <summary>The description of the tagged method.</summary>
    protected abstract RuleSet Rules { get; }

    /// <summary>Keeps an output that has no derivatives. If it must repeat, a replay that changes it counts as a changed branch.</summary>
    public void AddOutcome<T>(T value, string name, bool mustRepeat) => Outcomes.Add(new Outcome(ConstantStore.Copy(value), name, mustRepeat));

    /// <summary>Notes whether an output of the plain method lies in the memory of an argument. On the tape the two are separate values.</summary>
    public void NoteIfShared(ReadOnlySpan<double> output, ReadOnlySpan<double> argument)
    {
        if (output.Overlaps(argument))
            (extras ??= new()).ReturnsArgument = true;
    }

    /// <summary>Starts the memory of the call that follows, of a body that has side effects or keeps its intermediate values.</summary>
    public void Remember()
    {
        var memory = new CallMemory(Rules.Method);
        (extras ??= new()).Recorded.Add(memory);
        extras.RecordedPoint ??= RecordedPoint();
        memory.Offer(isRecalling: false);
    }

    internal void RunDifferentiated<T>(NumberPorts<T> numbers) where T : IFloatingPointIeee754<T> => ApplyDifferentiated(numbers);

    internal void AddAbsentOutput(ThreadContext thread) => Recording.Records[AddOutput(thread, 0).Handle.Slot].A = Record.Absent;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Apply(RuleForm form, ref RuleCall call)
    {
        call.Form = form;
        if (extras is not null)
            MemoryOf(call.Element)?.Offer(isRecalling: true);
        switch (form)
        {
            case RuleForm.Derivative: ApplyDerivative(call); break;
            case RuleForm.Jacobian: ApplyJacobian(call); break;
            case RuleForm.Tangent: ApplyTangent(call); break;
            case RuleForm.Adjoint: ApplyAdjoint(call); break;
            case RuleForm.Hessian when !Rules.Has(form) && Rules.Differentiated != RuleForm.None: DifferentiatedRule.Curvature(ref call); break;
            case RuleForm.Hessian: ApplyHessian(call); break;
            default: throw Rules.Missing(RuleForm.Adjoint);
        }
        if (extras is not null)
            EndRecall(call);
    }

    /// <summary>Adds an active argument as a dependency.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void AddInput(AdScalar argument) => DependOn(argument);

    /// <inheritdoc cref="AddInput(AdScalar)"/>
    protected void AddInput(OverloadedType? argument)
    {
        IsAllScalar = false;
        _ = argument is null ? DependOn(Recording.Append(0, (int)Form.Constant, Record.Absent, 0)) : DependOn(argument);
    }

    /// <summary>Adds an argument of an elementwise method as a dependency.</summary>
    protected void AddElementwiseInput(ScalarOrVector argument) =>
        _ = argument.Operand.Array is { } vector ? DependOn(vector) : DependOn(argument.Operand.Scalar);

    /// <summary>Calls the tagged method on the saved inputs, and sets the outputs.</summary>
    protected abstract void Replay(in RuleCall ports);

    /// <summary>Calls the Derivative rule, and puts each partial in its input's buffer.</summary>
    protected virtual void ApplyDerivative(in RuleCall ports) => throw Rules.Missing(RuleForm.Derivative);

    /// <summary>Calls the Jacobian rule, and gives each matrix to its input.</summary>
    protected virtual void ApplyJacobian(in RuleCall ports) => throw Rules.Missing(RuleForm.Jacobian);

    /// <summary>Calls the Tangent rule, from the inputs' buffers to the outputs'.</summary>
    protected virtual void ApplyTangent(in RuleCall ports) => throw Rules.Missing(RuleForm.Tangent);

    /// <summary>Calls the Adjoint rule, from the outputs' buffers to the inputs'.</summary>
    protected virtual void ApplyAdjoint(in RuleCall ports) => throw Rules.Missing(RuleForm.Adjoint);

    /// <summary>Calls the Hessian rule, from the directions and the outputs' buffers to the inputs' buffers.</summary>
    protected virtual void ApplyHessian(in RuleCall ports) => throw Rules.Missing(RuleForm.Hessian);

    /// <summary>Runs the body of a first-order rule on any number type.</summary>
    protected virtual void ApplyDifferentiated<T>(NumberPorts<T> ports) where T : IFloatingPointIeee754<T> => throw Rules.Missing(RuleForm.Hessian);

    /// <summary>A functional may have left the tape's values at another point.</summary>
    private double[] RecordedPoint()
    {
        if (Recording.Displacement is not null)
        {
            using var sweeper = new Sweeper(Recording);
            sweeper.UndoDisplacement();
        }
        return Point();
    }

    private double[] Point() => [.. DependencySlots.ToArray().SelectMany(slot => Recording.ValuesAt(slot).ToArray())];

    /// <summary>A new point is a new evaluation, with side effects of its own. The recorded point stays the recorded evaluation.</summary>
    private List<CallMemory>? MemoriesForReplay() => extras is not { Recorded.Count: > 0 } ? null
        : Recording.IsRepeating ? extras.Replayed ?? extras.Recorded
        : Point().SequenceEqual(extras.RecordedPoint) ? extras.Recorded
        : extras.Recorded.ConvertAll(_ => new CallMemory(Rules.Method));

    internal readonly record struct Outcome(object? Value, string Name, bool MustRepeat);

    private sealed class Extras
    {
        public List<Outcome> Outcomes { get; } = [];

        public bool ReturnsArgument { get; set; }

        public List<CallMemory> Recorded { get; } = [];

        public double[]? RecordedPoint { get; set; }

        public List<CallMemory>? Replayed { get; set; }
    }
}
