namespace AdGen;

/// <summary>Says whether a tagged method writes to an argument, where the generator cannot see that from the source.</summary>
/// <param name="isWritten">False if the method only reads the argument.</param>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class InPlaceAttribute(bool isWritten = true) : Attribute
{
    /// <summary>Whether the method writes to the argument, which makes it an output as well.</summary>
    public bool IsWritten { get; } = isWritten;
}
