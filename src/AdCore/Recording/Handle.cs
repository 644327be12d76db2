namespace AdGen;

/// <summary>A slot of a recording, in one machine word. The default stands for a constant.</summary>
internal readonly record struct Handle
{
    private readonly long bits;

    public Handle(int recordingId, int slot) => bits = ((long)recordingId << 32) | (uint)slot;

    private Handle(long bits) => this.bits = bits;

    public int RecordingId => (int)(bits >> 32);

    public int Slot => (int)bits;

    public bool IsConstant => bits == 0;

    public Handle WithSlot(int slot) => new((bits & ~(long)uint.MaxValue) | (uint)slot);
}
