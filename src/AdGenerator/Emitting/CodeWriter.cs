using System.Text;

namespace AdGenerator.Emitting;

/// <summary>Indented lines, with the same line ending on every platform.</summary>
internal sealed class CodeWriter
{
    private readonly StringBuilder text = new();
    private int depth;
    private bool isAtStartOfBlock = true;

    public void Line(string line)
    {
        text.Append(' ', line.Length == 0 ? 0 : 4 * depth).Append(line).Append('\n');
        isAtStartOfBlock = false;
    }

    public void Lines(IEnumerable<string> lines)
    {
        foreach (string line in lines)
            Line(line);
    }

    /// <summary>An empty line, unless nothing stands before it in the block.</summary>
    public void Gap()
    {
        if (!isAtStartOfBlock)
            text.Append('\n');
        isAtStartOfBlock = true;
    }

    public void Indented(string line) => Line("    " + line);

    public void Open()
    {
        Line("{");
        depth++;
        isAtStartOfBlock = true;
    }

    public void Close()
    {
        depth--;
        Line("}");
    }

    public void Block(string head, IEnumerable<string> statements)
    {
        Line(head);
        Open();
        Lines(statements);
        Close();
    }

    public override string ToString() => text.ToString();
}
