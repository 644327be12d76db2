using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace AdGen.Checkpointing;

/// <summary>A file of doubles. Its length and checksum stay in memory, where nothing that happens to the file can reach them.</summary>
internal sealed record SnapshotFile(string Path, int Length, byte[] Checksum);

/// <summary>Scratch files in a directory of their own, which is made when it is first needed and removed with this object or the process.</summary>
internal sealed class SnapshotFiles(string? parent) : IDisposable
{
    private static readonly ConcurrentDictionary<string, bool> Directories = [];
    private readonly string directory = Path.Combine(parent ?? Path.GetTempPath(), $"adgen-{Guid.NewGuid():N}");
    private long written;

    static SnapshotFiles() => AppDomain.CurrentDomain.ProcessExit += (_, _) => Array.ForEach([.. Directories.Keys], Remove);

    // Nothing disposes the tape of a recorded functional.
    ~SnapshotFiles() => Remove(directory);

    public long Bytes { get; private set; }

    public SnapshotFile Write(ReadOnlySpan<double> values)
    {
        string path = Path.Combine(directory, FormattableString.Invariant($"{written++}.snapshot"));
        using var checksum = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        try
        {
            Directories[directory] = true;
            _ = OperatingSystem.IsWindows() ? Directory.CreateDirectory(directory) : Directory.CreateDirectory(directory, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
            using var file = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
            foreach (Range piece in Pieces(values.Length))
            {
                checksum.AppendData(MemoryMarshal.AsBytes(values[piece]));
                file.Write(MemoryMarshal.AsBytes(values[piece]));
            }
        }
        catch (Exception exception) when (IsOfFiles(exception))
        {
            Quietly(() => File.Delete(path));
            throw new IOException($"The snapshot {path} could not be written: {exception.Message}", exception);
        }
        Bytes += sizeof(double) * (long)values.Length;
        return new SnapshotFile(path, values.Length, checksum.GetHashAndReset());
    }

    public static double[] Read(SnapshotFile snapshot)
    {
        double[] values = GC.AllocateUninitializedArray<double>(snapshot.Length);
        using var checksum = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        try
        {
            using var file = new FileStream(snapshot.Path, FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 0);
            if (file.Length != sizeof(double) * (long)values.Length)
                throw new IOException($"It has {file.Length} bytes, and was written with {sizeof(double) * (long)values.Length}.");
            foreach (Range piece in Pieces(values.Length))
            {
                file.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan(piece)));
                checksum.AppendData(MemoryMarshal.AsBytes(values.AsSpan(piece)));
            }
            return checksum.GetHashAndReset().SequenceEqual(snapshot.Checksum) ? values : throw new IOException("Its content has changed since it was written.");
        }
        catch (Exception exception) when (IsOfFiles(exception))
        {
            throw new IOException($"The snapshot {snapshot.Path} could not be read: {exception.Message}", exception);
        }
    }

    public void Delete(SnapshotFile snapshot)
    {
        Bytes -= sizeof(double) * (long)snapshot.Length;
        Quietly(() => File.Delete(snapshot.Path));
    }

    public void Dispose()
    {
        Remove(directory);
        GC.SuppressFinalize(this);
    }

    /// <summary>A span of bytes is shorter than an array of doubles can be.</summary>
    private static IEnumerable<Range> Pieces(int length)
    {
        const int Piece = 1 << 24;
        for (long start = 0; start < length; start += Piece)
            yield return (int)start..(int)Math.Min(length, start + Piece);
    }

    private static bool IsOfFiles(Exception exception) => exception is IOException or UnauthorizedAccessException;

    private static void Remove(string directory)
    {
        if (Directories.TryRemove(directory, out _))
            Quietly(() => Directory.Delete(directory, recursive: true));
    }

    private static void Quietly(Action cleanUp)
    {
        try
        {
            cleanUp();
        }
        catch (Exception exception) when (IsOfFiles(exception))
        {
            // What cannot be removed does no harm to a result.
        }
    }
}
