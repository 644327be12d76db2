using AdGenerator.Reading;

namespace AdGenerator;

/// <summary>What came of one method that looked tagged.</summary>
/// <param name="Files">Empty if it is not tagged after all, or is refused.</param>
/// <param name="ReachedFiles">
/// The source in which any edit can change the result. It includes the method's own file.
/// </param>
internal sealed record Generation(GeneratedFile[] Files, SyntaxTree[] ReachedFiles)
{
    /// <summary>Why nothing could be generated, if that is not something that the analyzers can see.</summary>
    public Finding? Obstacle { get; init; }
}

internal sealed record GeneratedFile(string Name, string Text);
