using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using AdGen.Forward;

namespace AdGen.CompilerServices;

/// <summary>For generated code: one thread's rounds of a <see cref="LoopSum{T}"/>. It offers them in lanes first, and then singly those that lanes could not do.</summary>
/// <typeparam name="T">The number type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SumPart<T> where T : IFloatingPointIeee754<T>
{
    private const int Patience = 4;

    private readonly LoopSum<T> sum;
    private readonly Queue<int> leftOver = [];
    private object? inLanes;
    private SumRound<T>? singly;
    private T[] slopes = [];
    private long next, stride;
    private int groupSize, withinGroup, successes;
    private bool isUnderWay, hasSlopes;

    internal SumPart(LoopSum<T> sum) => (this.sum, Total) = (sum, T.Zero);

    internal T Total { get; private set; }

    /// <summary>The derivative of the total for each shared element. Empty if there were no rounds.</summary>
    internal ReadOnlySpan<T> Slopes => slopes.AsSpan(0, hasSlopes ? (int)sum.SharedLength : 0);

    /// <summary>Gives the next eight rounds, if these lanes are those of the number type.</summary>
    public bool NextInLanes<TLanes>([NotNullWhen(true)] out SumRound<TLanes>? round) where TLanes : IFloatingPointIeee754<TLanes>
    {
        round = null;
        if (typeof(T) != (typeof(TLanes) == typeof(Wide) ? typeof(double) : typeof(Dual<double>)) || groupSize == 1)
            return false;
        round = (SumRound<TLanes>)(inLanes ??= new SumRound<TLanes>());
        if (isUnderWay && round.IsComplete)
            successes++;
        else if (isUnderWay)
            leftOver.Enqueue(round.First);
        // Rounds that keep going their own ways are not worth another try.
        if (next >= sum.Count || leftOver.Count > successes + Patience)
            return Finish(round);
        Start(round, (int)(sum.First + next), (int)Math.Min(groupSize, sum.Count - next));
        next += stride;
        return true;
    }

    /// <summary>Gives the next round that is still to do.</summary>
    public bool Next(out SumRound<T> round)
    {
        round = singly ??= new();
        long start = leftOver.Count > 0 ? (long)leftOver.Peek() - sum.First : next;
        if (start >= sum.Count)
            return Finish(round);
        Start(round, (int)(sum.First + start + withinGroup), 1);
        if (++withinGroup == groupSize || start + withinGroup == sum.Count)
            (withinGroup, next) = (0, leftOver.TryDequeue(out _) ? next : next + stride);
        return true;
    }

    /// <summary>The parts take the groups in turn, since later rounds are often longer or shorter.</summary>
    internal void Begin(int index, int count)
    {
        groupSize = sum.UsesLanes ? Wide.Count : 1;
        (next, stride, withinGroup, successes, isUnderWay, hasSlopes, Total) = ((long)index * groupSize, (long)count * groupSize, 0, 0, false, false, T.Zero);
        leftOver.Clear();
    }

    private void Start<TLanes>(SumRound<TLanes> round, int first, int count) where TLanes : IFloatingPointIeee754<TLanes>
    {
        if (!isUnderWay)
            round.Load(sum);
        isUnderWay = true;
        round.Start(first, count);
    }

    private bool Finish<TLanes>(SumRound<TLanes> round) where TLanes : IFloatingPointIeee754<TLanes>
    {
        if (!isUnderWay)
            return false;
        if (slopes.Length < sum.SharedLength)
            slopes = new T[sum.SharedLength];
        if (!hasSlopes)
            slopes.AsSpan(0, (int)sum.SharedLength).Fill(T.Zero);
        Total += round.Collect<T>(slopes);
        (isUnderWay, hasSlopes) = (false, true);
        return false;
    }
}
