using System.Runtime.InteropServices;
using System.Text;

namespace AdGen.Mpi;

internal enum MessageKind : byte
{
    Data,

    /// <summary>The sender has waited long for data. Its one value is how many data messages it has had from the receiver.</summary>
    Waiting,

    /// <summary>The sender's last message. If it tells of a failure, its one value is the rank at fault.</summary>
    Left,
}

/// <summary>What ranks send each other. It says which call it belongs to, so that ranks that are out of step find out.</summary>
internal sealed record Message(MessageKind Kind, int Sender, long Call, string Operation, double[] Values, string? Failure = null)
{
    public static Message FromBytes(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        var message = new Message((MessageKind)reader.ReadByte(), reader.ReadInt32(), reader.ReadInt64(), reader.ReadString(), [], reader.ReadBoolean() ? reader.ReadString() : null);
        return message with { Values = [.. MemoryMarshal.Cast<byte, double>(bytes.AsSpan((int)reader.BaseStream.Position))] };
    }

    /// <summary>The bytes, in an array that does not move.</summary>
    public byte[] ToPinnedBytes()
    {
        using var header = new MemoryStream();
        using var writer = new BinaryWriter(header, Encoding.UTF8);
        writer.Write((byte)Kind);
        writer.Write(Sender);
        writer.Write(Call);
        writer.Write(Operation);
        writer.Write(Failure is not null);
        if (Failure is not null)
            writer.Write(Failure);
        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)header.Length + sizeof(double) * Values.Length, pinned: true);
        header.ToArray().CopyTo(bytes, 0);
        MemoryMarshal.AsBytes(Values.AsSpan()).CopyTo(bytes.AsSpan((int)header.Length));
        return bytes;
    }
}
