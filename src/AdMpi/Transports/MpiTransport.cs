using System.Diagnostics;
using System.Runtime.InteropServices;
using static AdGen.Mpi.MpiFunctions;

namespace AdGen.Mpi;

/// <summary>For ranks that are processes, during one run. It polls, since a blocking call would not hear of a failure.</summary>
internal sealed unsafe class MpiTransport(MpiProcess process) : ITransport, IDisposable
{
    private static readonly TimeSpan BusyWait = TimeSpan.FromMilliseconds(20);

    // A rank may be in its next run while another is still ending this one.
    private readonly int tag = process.BeginRun();
    private readonly Queue<Message> arrived = [];
    private readonly List<(nint Request, byte[] Bytes)> sending = [];

    public int Rank => process.Rank;

    public int Size => process.Size;

    public void Send(int receiver, Message message)
    {
        (byte[] bytes, nint request) = (message.ToPinnedBytes(), 0);
        fixed (byte* buffer = bytes)
            Check(MPI_Isend(buffer, bytes.Length, process.ByteType, receiver, tag, process.Communicator, &request));
        sending.Add((request, bytes));
        // MPI may move a long message only while its sender is in a call.
        if (message.Kind == MessageKind.Data)
            Poll(() => sending.Count == 0, TimeSpan.MaxValue);
    }

    public Message? Receive(TimeSpan patience) => Poll(() => arrived.Count > 0, patience) ? arrived.Dequeue() : null;

    public void Abandon(RankFailedException failure) => process.Abort(failure.ToString());

    public void Dispose()
    {
        Poll(() => sending.Count == 0, TimeSpan.MaxValue);
        process.EndRun();
    }

    private bool Poll(Func<bool> isDone, TimeSpan patience)
    {
        for (long start = Stopwatch.GetTimestamp(); !isDone();)
        {
            if (EndSends() | TakeMessage())
                continue;
            TimeSpan waited = Stopwatch.GetElapsedTime(start);
            if (waited > patience)
                return false;
            // There may be more ranks than cores.
            Thread.Sleep(waited < BusyWait ? 0 : 1);
        }
        return true;
    }

    private bool EndSends()
    {
        Status status;
        int before = sending.Count;
        for (int i = before - 1; i >= 0; i--)
        {
            (nint request, int isDone) = (sending[i].Request, 0);
            Check(MPI_Test(&request, &isDone, &status));
            if (isDone != 0)
                sending.RemoveAt(i);
        }
        return sending.Count < before;
    }

    private bool TakeMessage()
    {
        Status status;
        int isThere, length;
        Check(MPI_Iprobe(process.AnySource, tag, process.Communicator, &isThere, &status));
        if (isThere == 0)
            return false;
        Check(MPI_Get_count(&status, process.ByteType, &length));
        byte[] bytes = GC.AllocateUninitializedArray<byte>(length);
        fixed (byte* buffer = &MemoryMarshal.GetArrayDataReference(bytes))
            Check(MPI_Recv(buffer, length, process.ByteType, status[process.SourceField], tag, process.Communicator, &status));
        arrived.Enqueue(Message.FromBytes(bytes));
        return true;
    }
}
