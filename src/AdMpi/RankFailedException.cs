namespace AdGen.Mpi;

/// <summary>A rank threw, or the ranks did not make the same calls. It ends every rank.</summary>
public sealed class RankFailedException : Exception
{
    internal RankFailedException(int rank, string message, Exception? cause = null)
        : base(message, cause) => Rank = rank;

    /// <summary>The rank that failed first. In its own process, <see cref="Exception.InnerException"/> is what it threw.</summary>
    public int Rank { get; }
}
