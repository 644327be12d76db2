namespace AdGen.Mpi;

/// <summary>One rank's way to the others. Messages from one rank to another keep their order.</summary>
internal interface ITransport
{
    int Rank { get; }

    int Size { get; }

    /// <summary>Only data may make this wait for the receiver.</summary>
    void Send(int receiver, Message message);

    /// <summary>The next message from any rank, or null if none comes in time.</summary>
    Message? Receive(TimeSpan patience);

    /// <summary>Gives up on the ranks that have not answered a failure.</summary>
    void Abandon(RankFailedException failure);
}
