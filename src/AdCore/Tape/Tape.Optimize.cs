namespace AdGen;

public sealed partial class Tape
{
    private Kept? kept;

    /// <summary>Removes the blocks that do not depend on these controls. Derivatives that would need them then throw.</summary>
    public void OptimizeForControls(params ReadOnlySpan<Control> controls) =>
        Optimize(Select(controls) with { AllFrom = End }, kept?.Functionals ?? Selection.All);

    /// <summary>Removes the blocks that these functionals do not depend on. Derivatives that would need them then throw.</summary>
    public void OptimizeForFunctionals(params ReadOnlySpan<AdScalar> functionals) =>
        Optimize(kept?.Controls ?? Selection.All, Select(functionals) with { AllFrom = End });

    private bool IsKept(int slot) => kept is null || slot >= kept.Plan.End || kept.Plan.IsMarked(slot);

    private void Optimize(Selection controls, Selection functionals)
    {
        using Sweeper sweeper = BeginSweepAtOwnPoint();
        Planner planner = Planner(End, checksBranches: true);
        planner.FollowsConstants = controls.AllFrom == 0;
        Plan plan = planner.Between(controls, functionals);
        HashSet<Block?> needed = [.. Enumerable.Range(0, plan.Count).Select(i => plan[i].Block)];
        for (int i = 0; i < blocks.Count; i++)
        {
            if (!needed.Contains(blocks[i]))
                blocks[i] = new RemovedBlock(blocks[i]);
        }
        if (!Live.IsShared && Live.Checkpointer is null)
        {
            HashSet<int> borrowed = [.. needed.SelectMany(block => block?.BorrowedSlots ?? [])];
            foreach (BlockVariable variable in Live.Objects.Where(variable => !borrowed.Contains(variable.Slot)))
            {
                if (Live.Records[variable.Slot].Form != Form.Input && !plan.Has(variable.Slot, Marks.Needed) && !plan.Has(variable.Slot, Marks.Source))
                    variable.DropSnapshot();
            }
        }
        (kept, listing) = (new Kept(controls, functionals, plan), null);
    }

    /// <summary>What the tape was optimised for. Whatever is recorded afterwards is kept as well.</summary>
    private sealed record Kept(Selection Controls, Selection Functionals, Plan Plan)
    {
        public bool HasControls => Controls.AllFrom > 0;
    }
}
