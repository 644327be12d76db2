namespace AdGen;

/// <summary>A block that does to tangents what it does to values.</summary>
internal abstract class LinearBlock(Recording recording) : ArrayBlock(recording)
{
    private bool readsTangents;

    /// <summary>The value or the tangent of a dependency, whichever <see cref="ArrayBlock.Compute"/> is mapping.</summary>
    protected ReadOnlySpan<double> Input(int dependency) => readsTangents ? DerivativeOf(State.Tangents, dependency) : ValuesOf(dependency);

    protected sealed override void EvaluateTangent()
    {
        using var tangent = new Scratch(Recording.SizeAt(Output));
        readsTangents = true;
        try
        {
            Compute(tangent.Span);
        }
        finally
        {
            readsTangents = false;
        }
        State.Tangents.Add(Output, tangent.Span);
    }
}
