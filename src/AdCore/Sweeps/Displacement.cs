namespace AdGen;

/// <summary>A move of some variables away from the tape's own point, with what it takes to move back.</summary>
internal sealed class Displacement(Plan plan, SavedValue[] originals)
{
    /// <summary>Recomputes what the move affects.</summary>
    public Plan Plan { get; } = plan;

    public SavedValue[] Originals { get; } = originals;

    /// <summary>How many steps of the plan any replay has got through. The way back ends with the block that stopped it.</summary>
    public int ChangedSteps { get; set; }

    /// <summary>False while a replay is under way, and after one has failed.</summary>
    public bool IsAtPoint { get; set; }
}
