namespace AdGen;

/// <summary>A control or an output of a function.</summary>
/// <param name="Slot">Negative for a constant.</param>
/// <param name="Shape">Its length along each axis.</param>
internal sealed record FlatPart(int Slot, int[] Shape)
{
    public int Size { get; } = Shape.Aggregate(1, (size, length) => size * length);

    public static FlatPart At(Recording recording, int slot) => new(slot, recording.ObjectAt(slot) is { } variable ? variable.Kind!.DimensionsFor(variable.Size) : []);
}
