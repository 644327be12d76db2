using AdGenerator.Ir;
using AdGenerator.Optimizing;
using AdGenerator.Printing;

namespace AdGenerator.Emitting;

/// <summary>Verifies or dumps the IR after each pass, where a project asks for that.</summary>
internal sealed class PassObserver(Target target, CodeWriter code, Tuning tuning)
{
    public void Observe(string pass, List<Statement> result)
    {
        if (tuning.Verifies && Verifier.Faults(result).FirstOrDefault() is { } fault)
            code.Line($"#error After the pass \"{pass}\", {fault}.");
        if (!tuning.Dumps)
            return;
        // The dump has names of its own, so that it takes none from the code.
        var dump = new CodeWriter();
        new StatementPrinter(result, target with { Words = new Vocabulary([], allowsShortNames: true) }, dump).Print();
        code.Gap();
        code.Line($"// After the pass \"{pass}\":");
        code.Lines(dump.ToString().TrimEnd('\n').Split('\n').Select(line => "//     " + line));
    }
}
