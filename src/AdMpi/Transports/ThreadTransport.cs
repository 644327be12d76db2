using System.Collections.Concurrent;

namespace AdGen.Mpi;

/// <summary>For ranks that are threads of one process.</summary>
internal sealed class ThreadTransport(int rank, BlockingCollection<Message>[] inboxes) : ITransport
{
    public int Rank => rank;

    public int Size => inboxes.Length;

    public static ThreadTransport[] Connect(int count)
    {
        BlockingCollection<Message>[] inboxes = [.. Enumerable.Range(0, count).Select(_ => new BlockingCollection<Message>())];
        return [.. Enumerable.Range(0, count).Select(rank => new ThreadTransport(rank, inboxes))];
    }

    public void Send(int receiver, Message message) => inboxes[receiver].Add(message with { Values = [.. message.Values] });

    public Message? Receive(TimeSpan patience) => inboxes[rank].TryTake(out Message? message, patience) ? message : null;

    // A thread cannot be stopped. It ends at its next call, or with the process.
    public void Abandon(RankFailedException failure)
    {
    }
}
