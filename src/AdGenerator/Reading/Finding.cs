namespace AdGenerator.Reading;

/// <summary>A mistake at a place in the source.</summary>
internal sealed record Finding(Mistake Mistake, Location Location, string Message)
{
    /// <summary>For a fix: the head of the rule as it should be.</summary>
    public string? ExpectedRule { get; init; }

    /// <summary>For a fix: the attribute argument that would name that rule.</summary>
    public string? ArgumentToAdd { get; init; }
}
