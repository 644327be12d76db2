namespace AdGenerator.Reading;

/// <summary>A mistake at a place in the source.</summary>
internal sealed record Finding(Mistake Mistake, Location Location, string Message)
{
    /// <summary>For a fix: the head of the rule as it should be.</summary>
    public string? ExpectedRule { get; init; }
}
