using System.Diagnostics.CodeAnalysis;
using AdGen.Elementary;

namespace AdGen;

/// <summary>
/// A comparison of two <see cref="AdScalar"/> values. Used as a <see cref="bool"/> it is recorded, and every replay
/// must come out the same way; given to <see cref="AdScalar.Select"/> it is free to change.
/// </summary>
[SuppressMessage("Usage", "CA2231", Justification = "Conditions compare as the bools that they convert to.")]
public readonly struct AdCondition : IEquatable<bool>
{
    private readonly AdScalar left;
    private readonly AdScalar right;
    private readonly Relation relation;
    private readonly bool isNegated;

    internal AdCondition(AdScalar left, AdScalar right, Relation relation, bool isNegated = false) =>
        (this.left, this.right, this.relation, this.isNegated) = (left, right, relation, isNegated);

    internal enum Relation
    {
        Less,
        LessOrEqual,
        Equal,
    }

    /// <summary>The outcome, which the tape records as a branch.</summary>
    public static implicit operator bool(AdCondition condition) => condition.Evaluate(Record.GuardFlag).Value != 0 != condition.isNegated;

    /// <summary>The opposite condition.</summary>
    public static AdCondition operator !(AdCondition condition) => new(condition.left, condition.right, condition.relation, !condition.isNegated);

    /// <summary>Whether the outcome is the given one. The tape records it as a branch.</summary>
    public bool Equals(bool other) => (bool)this == other;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is bool outcome ? Equals(outcome) : obj is AdCondition condition && Equals(condition);

    /// <inheritdoc/>
    public override int GetHashCode() => ((bool)this).GetHashCode();

    /// <summary>The outcome, without recording it.</summary>
    public override string ToString() => ((bool)new AdCondition(left.Value, right.Value, relation, isNegated)).ToString();

    /// <summary>1 where the condition holds and 0 elsewhere, as an operation that replays.</summary>
    internal AdScalar Indicator() => isNegated ? 1 - Evaluate(0) : Evaluate(0);

    private AdScalar Evaluate(int flags) => relation switch
    {
        Relation.Less => AdScalar.Apply<Step<Less>>(left, right, flags),
        Relation.LessOrEqual => AdScalar.Apply<Step<LessOrEqual>>(left, right, flags),
        _ => AdScalar.Apply<Step<Equal>>(left, right, flags),
    };
}
