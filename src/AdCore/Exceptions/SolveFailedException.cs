namespace AdGen;

/// <summary>A factorisation, a linear solve or Newton's method found no answer. The tape stays usable, and optimisers back off from such a point.</summary>
public sealed class SolveFailedException : InvalidOperationException
{
    /// <summary>Creates the exception with a message that names the cause.</summary>
    public SolveFailedException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}
