namespace AdGen;

/// <summary>A derivative was asked of a method or block that has no rule for it.</summary>
public sealed class MissingDerivativeException : InvalidOperationException
{
    /// <summary>Creates the exception with a message that names the cause.</summary>
    public MissingDerivativeException(string message)
        : base(message)
    {
    }
}
