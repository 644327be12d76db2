using System.Runtime.CompilerServices;

namespace AdGen.Mpi;

/// <summary>One rank's view of a run. Every rank must call the same methods in the same order.</summary>
public sealed class Communicator
{
    private readonly Links links;

    internal Communicator(Links links) => this.links = links;

    /// <summary>This rank's number, from 0.</summary>
    public int Rank => links.Rank;

    /// <summary>The number of ranks.</summary>
    public int Size => links.Size;

    /// <summary>This rank's part, when some items are dealt out in order and as evenly as can be.</summary>
    public (int Start, int Length) PartOf(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        int start = (int)((long)count * Rank / Size);
        return (start, (int)((long)count * (Rank + 1) / Size) - start);
    }

    /// <summary>The sum of an ensemble's members, of which each rank records and sweeps its own part.</summary>
    /// <param name="members">The number of members.</param>
    /// <param name="controls">The same on every rank. The function must not capture any other variable.</param>
    /// <param name="member">The term for a member's number and the controls.</param>
    public AdScalar SumOverMembers(int members, AdVector controls, Func<int, AdVector, AdScalar> member)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(members);
        ArgumentNullException.ThrowIfNull(controls);
        ArgumentNullException.ThrowIfNull(member);
        (int start, int length) = PartOf(members);
        Func<AdVector, AdScalar>[] terms = [.. Enumerable.Range(start, length).Select(number => (Func<AdVector, AdScalar>)(x => member(number, x)))];
        return RankSumBlock.Apply(links, new Share($"{nameof(SumOverMembers)}({members})", terms, AreCoupled: false), controls);
    }

    /// <summary>The sum of what a function returns on each rank. In that function, the other methods are recorded.</summary>
    /// <param name="controls">The same on every rank. The function must not capture any other variable.</param>
    /// <param name="part">This rank's part of the model. It runs again at each new point, with a working tape of its own.</param>
    public AdScalar SumOverRanks(AdVector controls, Func<AdVector, AdScalar> part)
    {
        ArgumentNullException.ThrowIfNull(controls);
        ArgumentNullException.ThrowIfNull(part);
        return RankSumBlock.Apply(links, new Share(nameof(SumOverRanks), [part], AreCoupled: true), controls);
    }

    /// <summary>The sum over the ranks, on every rank.</summary>
    public AdScalar AllReduce(AdScalar value) => AllReduce(AdVector.Create(value))[0];

    /// <inheritdoc cref="AllReduce(AdScalar)"/>
    public AdVector AllReduce(AdVector values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return MessageBlock.Apply(links, new($"{nameof(AllReduce)} of {values.Length} numbers", Sum, Sum), [values])[0];

        double[][] Sum(double[][] parts) => [links.SumToAll(parts[0]).Values];
    }

    /// <summary>The root's value, on every rank. What the others pass is ignored.</summary>
    public AdScalar Broadcast(AdScalar value, int root) => Broadcast(AdVector.Create(value), root)[0];

    /// <summary>The root's values, on every rank. What the others pass is ignored, and may be null.</summary>
    public AdVector Broadcast(AdVector? values, int root)
    {
        bool isRoot = Checked(root) == Rank;
        var pattern = new MessagePattern(
            $"{nameof(Broadcast)} from rank {root}",
            sent => [links.SpreadFrom(root, isRoot ? sent[0] : []).Values],
            adjoints => links.SumTo(root, adjoints[0]).Values is var sum && isRoot ? [sum] : []);
        return MessageBlock.Apply(links, pattern, isRoot ? [values ?? throw new ArgumentNullException(nameof(values))] : [])[0];
    }

    /// <summary>Sends values to one rank, and gets those that another sends. It suits a row or a ring of ranks.</summary>
    /// <param name="values">What to send.</param>
    /// <param name="to">The receiver, or null for none.</param>
    /// <param name="from">The sender, or null for none.</param>
    /// <returns>An empty vector if there is no sender.</returns>
    public AdVector Shift(AdVector values, int? to, int? from)
    {
        ArgumentNullException.ThrowIfNull(values);
        int[] receivers = to is null ? [] : [Checked(to.Value, nameof(to))], senders = from is null ? [] : [Checked(from.Value, nameof(from))];
        return Swap(nameof(Shift), receivers, to is null ? [] : [values], senders) is [var received] ? received : new AdVector(0);
    }

    /// <summary>Sends values to each of some neighbours, and gets what they send back, in the same order. Each of them must name this rank too.</summary>
    /// <exception cref="ArgumentException">A neighbour is named twice. Use <see cref="Shift"/> where that can be.</exception>
    public AdVector[] Exchange(params ReadOnlySpan<(int Neighbor, AdVector Values)> outgoing)
    {
        (int Neighbor, AdVector Values)[] all = [.. outgoing];
        int[] neighbors = Array.ConvertAll(all, pair => Checked(pair.Neighbor, nameof(outgoing)));
        if (neighbors.Distinct().Count() < neighbors.Length)
            throw new ArgumentException($"A neighbour is named twice, so its answers could not be told apart. Join the values, or use {nameof(Shift)}.", nameof(outgoing));
        return Swap(nameof(Exchange), neighbors, Array.ConvertAll(all, pair => pair.Values ?? throw new ArgumentNullException(nameof(outgoing))), neighbors);
    }

    /// <summary>The rank and the number of ranks.</summary>
    public override string ToString() => FormattableString.Invariant($"Rank {Rank} of {Size}");

    private AdVector[] Swap(string name, int[] receivers, AdVector[] values, int[] senders) =>
        MessageBlock.Apply(links, new(name, sent => links.Swap(receivers, sent, senders), adjoints => links.Swap(senders, adjoints, receivers)), values);

    private int Checked(int rank, [CallerArgumentExpression(nameof(rank))] string parameter = "") =>
        (uint)rank < (uint)Size ? rank : throw new ArgumentOutOfRangeException(parameter, rank, $"The ranks are 0 to {Size - 1}.");
}
