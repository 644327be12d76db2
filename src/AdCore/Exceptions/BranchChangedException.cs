namespace AdGen;

/// <summary>A replay reached a point at which the recorded program would have taken another path.</summary>
public sealed class BranchChangedException : InvalidOperationException
{
    /// <summary>Creates the exception with a message that names the cause.</summary>
    public BranchChangedException(string message)
        : base(message)
    {
    }
}
