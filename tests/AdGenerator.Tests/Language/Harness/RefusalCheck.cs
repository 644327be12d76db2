using System.Globalization;

namespace AdGenerator.Tests.Language;

/// <summary>A refusal is ADG023 in the user's file, names its cause, and brings no compiler error with it.</summary>
internal static class RefusalCheck
{
    // Traces of the exceptions that a generator with a bug throws most.
    private const string TextOfAnException =
        "Exception|Object reference not set|Unable to cast|Sequence contains|was not present";

    public static void Run(CompiledCase compiled, string phrase)
    {
        compiled.AssertLegal();
        DerivativeCheck.OriginalOf(compiled);
        CompiledCase.AssertNone(compiled.Problems, "The generated code does not compile cleanly.");
        CompiledCase.AssertNone(
            compiled.Findings.Where(finding => finding.Id != "ADG023"), "There are other errors than ADG023.");
        CompiledCase.AssertNone(
            compiled.Findings.Where(finding => finding.Location.SourceTree != compiled.UserFile),
            "A refusal is not in the user's file.");

        string[] messages = [.. compiled.Findings.Select(finding => finding.GetMessage(CultureInfo.InvariantCulture))];
        Assert.That(messages, Has.Some.Contains(phrase));
        Assert.That(messages, Has.None.Matches(TextOfAnException));
        // A local that cannot hold derivatives must not be blamed for its lifetime.
        if (phrase != "outlives")
            Assert.That(messages, Has.None.Contains("outlives"));
    }
}
