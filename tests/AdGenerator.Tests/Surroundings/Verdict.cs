namespace AdGenerator.Tests.Surroundings;

internal enum Finding
{
    /// <summary>The derivatives agree with a method that returns.</summary>
    Agrees,

    /// <summary>The derivatives throw what the method throws, and when it does.</summary>
    ThrowsAlike,

    WrongNumbersOrEffects,
    CompileError,
    Refused,

    /// <summary>
    /// All is right but for a warning in a generated file, which stops a build that treats warnings as errors.
    /// </summary>
    CompileWarning,

    /// <summary>The program itself is illegal or does not repeat, which is a fault of the grammar.</summary>
    BadProgram,
}

/// <summary>What became of one program.</summary>
internal sealed record Verdict(TestProgram Program, Finding Finding, IReadOnlyList<string> Details)
{
    private const int MostDetails = 6;

    /// <summary>How many inputs lay so near a jump that finite differences could not judge their slopes.</summary>
    public int SkippedSlopes { get; init; }

    public bool IsFailure => Finding is not (Finding.Agrees or Finding.ThrowsAlike);

    public override string ToString() =>
        $"Seed {Program.Seed}: {Finding}\n{string.Concat(Details.Take(MostDetails).Select(detail => $"  {detail}\n"))}{Program.Source}\n";
}
