namespace AdGen.Solvers;

/// <summary>F(u) = 0, for a residual F that has been recorded from an unknown u and any other variables.</summary>
/// <remarks>Solving leaves the unknown and the residual as they are. The solution is a new variable, which depends on the others.</remarks>
public sealed class ReducedEquation
{
    /// <summary>Makes an equation on the working tape.</summary>
    /// <param name="residual">It has an element for each of the unknown.</param>
    /// <param name="unknown">A vector or other object that <c>tape.Variable</c> made. Its value is the first guess.</param>
    /// <param name="conditions">Where two fix one element, the later counts.</param>
    /// <exception cref="ArgumentException">The sizes differ, or the unknown is not an input of the tape.</exception>
    public ReducedEquation(OverloadedType residual, OverloadedType unknown, params IEnumerable<DirichletCondition> conditions)
    {
        ArgumentNullException.ThrowIfNull(residual);
        ArgumentNullException.ThrowIfNull(unknown);
        Errors.RequireLength(unknown.Size, residual.Size, "the unknown has", nameof(residual));
        Conditions = [.. conditions ?? throw new ArgumentNullException(nameof(conditions))];
        OverloadedType input = unknown.AsInput ?? throw NotAnInput();
        if (Conditions.Count > 0)
            residual = WithConditions(residual as AdVector ?? residual.Flatten(), input as AdVector ?? input.Flatten());
        (Tape, Function) = Cut(residual.Variable?.Handle ?? default, input.Variable!.Handle);
    }

    /// <summary>Makes an equation of one unknown. Its solution is a vector of one element.</summary>
    public ReducedEquation(AdScalar residual, AdScalar unknown) => (Conditions, (Tape, Function)) = ([], Cut(residual.Handle, new Control(unknown).Handle));

    /// <summary>The number of unknowns.</summary>
    public int Size => Function.Size;

    /// <summary>The conditions.</summary>
    public IReadOnlyList<DirichletCondition> Conditions { get; }

    /// <summary>The conditions with zeros for their values.</summary>
    public IReadOnlyList<DirichletCondition> HomogeneousConditions => [.. Conditions.Select(condition => condition.Homogeneous())];

    /// <summary>Where the derivative of the residual by the unknown can be other than zero, if a tagged method hides that.</summary>
    public SparsityPattern? Pattern { get; init; }

    internal Tape Tape { get; }

    internal ResidualFunction Function { get; }

    internal int[] FixedIndices => field ??= [.. Conditions.SelectMany(condition => condition.Indices).Distinct()];

    /// <summary>A fixed element's equation has an entry on the diagonal, whatever it replaces.</summary>
    internal SparsityPattern? FullPattern => field ??= Pattern is null || FixedIndices.Length == 0 || (Pattern.RowCount, Pattern.ColumnCount) != (Size, Size)
        ? Pattern
        : new SparsityPattern(Size, Size, Pattern.Places.Concat(FixedIndices.Select(index => (index, index))));

    /// <summary>Its size.</summary>
    public override string ToString() => FormattableString.Invariant($"Equation in {Size} unknowns, {FixedIndices.Length} of them fixed");

    private static ArgumentException NotAnInput() => new(
        "The unknown must come straight from tape.Variable(...), so that nothing else in the residual can be taken for it. To start from a computed value, pass that to Solve as the guess.");

    private static (Tape, ResidualFunction) Cut(Handle residual, Handle unknown)
    {
        Tape tape = Scope.Find(unknown.RecordingId);
        if (tape.Live.Records[unknown.Slot].Form != Form.Input)
            throw NotAnInput();
        return (tape, ResidualFunction.Between(tape, unknown.Slot, residual.IsConstant ? -1 : tape.SlotOf(residual))
            ?? throw new ArgumentException("The residual does not depend on the unknown. Compute it from that variable, while annotating.", nameof(residual)));
    }

    private AdVector WithConditions(AdVector residual, AdVector unknown)
    {
        AdVector replaced = residual.Copy();
        foreach (DirichletCondition condition in Conditions)
        {
            (condition ?? throw new ArgumentException("A condition is null.")).RequireWithin(unknown.Length);
            foreach ((int index, AdScalar value) in condition.Entries)
                replaced[index] = unknown[index] - value;
        }
        return replaced;
    }
}
