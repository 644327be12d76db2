using System.Diagnostics;

namespace AdGen.Mpi;

/// <summary>One rank's messages. No wait lasts for ever: a rank that fails, leaves or makes another call makes the others throw.</summary>
internal sealed class Links(ITransport transport)
{
    /// <summary>The most doubles in a message, whose length MPI counts in an int.</summary>
    private const int MostValues = 268_000_000;

    private const int LongestFailure = 1000;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(0.5), Grace = TimeSpan.FromSeconds(5);

    private readonly Peer[] peers = [.. Enumerable.Range(0, transport.Size).Select(_ => new Peer())];
    private readonly int thread = Environment.CurrentManagedThreadId;
    private string operation = "";
    private RankFailedException? failure;
    private bool isClosed;

    public int Rank => transport.Rank;

    public int Size => transport.Size;

    /// <summary>The number of the current call, which is the same on every rank.</summary>
    public long Call { get; private set; }

    /// <summary>Starts a call, which every rank must describe alike.</summary>
    public void Begin(string description)
    {
        if (isClosed || Environment.CurrentManagedThreadId != thread)
            throw new InvalidOperationException("A communicator, and whatever was recorded with it, works only inside its Ranks.Run and on the thread of its rank.");
        ThrowIfFailed();
        (Call, operation) = (Call + 1, description);
    }

    public void Send(int receiver, double[] values, string? recoverableFailure = null)
    {
        if (values.Length > MostValues)
            throw Fail(new ArgumentException($"A message holds at most {MostValues} numbers, and this one has {values.Length}."));
        var message = new Message(MessageKind.Data, Rank, Call, operation, values, recoverableFailure);
        peers[receiver].Sent++;
        if (receiver == Rank)
            Sort(message);
        else
            transport.Send(receiver, message);
    }

    /// <param name="sender">The rank to wait for.</param>
    /// <param name="hasSentAll">Whether this rank will send nothing more in this call.</param>
    public Message Receive(int sender, bool hasSentAll = false)
    {
        Peer peer = peers[sender];
        for (bool hasSaidSo = false; peer.Data.Count == 0;)
        {
            if (peer.HasLeft || sender == Rank)
                throw OutOfStep($"rank {sender} {(peer.HasLeft ? "has ended" : "sends itself nothing")}");
            if (transport.Receive(Patience) is { } message)
            {
                Sort(message);
                ThrowIfFailed();
                continue;
            }
            RequireNoDeadlock(hasSentAll);
            if (!hasSaidSo)
                transport.Send(sender, new Message(MessageKind.Waiting, Rank, Call, operation, [peer.Received]));
            hasSaidSo = true;
        }
        (Message data, peer.Received) = (peer.Data.Dequeue(), peer.Received + 1);
        return (data.Call, data.Operation) == (Call, operation) ? data : throw OutOfStep($"rank {sender} sent {Describe(data)}");
    }

    /// <summary>Ends the run for every rank, whoever catches the exception.</summary>
    public RankFailedException Fail(Exception cause) =>
        failure ??= new RankFailedException(Rank, $"Rank {Rank} failed with {cause.GetType().Name}: {cause.Message}", cause);

    /// <summary>Waits for every rank to end, and throws if any failed.</summary>
    public void Close()
    {
        (isClosed, peers[Rank].HasLeft) = (true, true);
        // A short message needs no answer from a rank that is stuck.
        var farewell = new Message(MessageKind.Left, Rank, Call, "", [failure?.Rank ?? 0], failure?.Message[..Math.Min(failure.Message.Length, LongestFailure)]);
        foreach (int other in Enumerable.Range(0, Size).Where(other => other != Rank))
            transport.Send(other, farewell);
        for (var sinceFailure = new Stopwatch(); !Array.TrueForAll(peers, peer => peer.HasLeft);)
        {
            if (failure is not null)
                sinceFailure.Start();
            if (sinceFailure.Elapsed > Grace)
            {
                transport.Abandon(failure!);
                break;
            }
            if (transport.Receive(Patience) is { } message)
                Sort(message);
        }
        ThrowIfFailed();
        if (peers.SelectMany(peer => peer.Data).FirstOrDefault() is { } unread)
            throw new RankFailedException(Rank, $"The ranks are out of step: rank {Rank} never took what rank {unread.Sender} sent in {Describe(unread)}.");
    }

    private static string Describe(Message message) => $"call {message.Call}, {message.Operation}";

    private void Sort(Message message)
    {
        Peer peer = peers[message.Sender];
        if (message.Kind == MessageKind.Data)
            peer.Data.Enqueue(message);
        else if (message.Kind == MessageKind.Waiting)
            peer.Waiting = message;
        else
            (peer.HasLeft, failure) = (true, failure ?? (message.Failure is null ? null : new RankFailedException((int)message.Values[0], message.Failure)));
    }

    /// <summary>In a circle of waiting ranks, one is waited for in a call in which it will send no more.</summary>
    private void RequireNoDeadlock(bool hasSentAll)
    {
        foreach (Peer peer in peers)
        {
            if (peer.Waiting is { } notice && notice.Values[0] == peer.Sent && (notice.Call < Call || (notice.Call == Call && (hasSentAll || notice.Operation != operation))))
                throw OutOfStep($"rank {notice.Sender} waits for it in {Describe(notice)}");
        }
    }

    private void ThrowIfFailed()
    {
        if (failure is not null)
            throw failure;
    }

    private RankFailedException OutOfStep(string other) => failure ??= new RankFailedException(
        Rank, $"The ranks are out of step: rank {Rank} is in call {Call}, {operation}, but {other}. Every rank must make the same calls in the same order, with the same controls, and each send needs its receiver.");

    private sealed class Peer
    {
        public Queue<Message> Data { get; } = [];

        public long Sent { get; set; }

        public long Received { get; set; }

        public Message? Waiting { get; set; }

        public bool HasLeft { get; set; }
    }
}
