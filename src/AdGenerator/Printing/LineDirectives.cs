using AdGenerator.Emitting;
using AdGenerator.Ir;

namespace AdGenerator.Printing;

/// <summary>Writes lines of code so that a stack trace shows the user's line for each that can throw.</summary>
internal sealed class LineDirectives(CodeWriter code)
{
    /// <summary>The user's file that the lines so far belong to, if any.</summary>
    private string? file;

    public void Write(string text, SourceLine? line)
    {
        MapTo(line);
        code.Line(text);
    }

    /// <summary>Gives the next line to the user's source, or with null back to the generated file.</summary>
    public void MapTo(SourceLine? line)
    {
        if (line is not null && !CanBeWritten(line.File))
            line = null;
        if (line is not null)
            code.Line(
                FormattableString.Invariant($"#line {line.Number}") + (line.File == file ? "" : $" \"{line.File}\""));
        else if (file is not null)
            code.Line("#line default");
        file = line?.File;
    }

    // A directive has no escapes.
    private static bool CanBeWritten(string path) =>
        path.Length > 0 && !path.Any(c => c is '"' or '\u2028' or '\u2029' || char.IsControl(c));
}
