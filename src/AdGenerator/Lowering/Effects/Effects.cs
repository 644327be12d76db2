using AdGenerator.Ir;

namespace AdGenerator.Lowering;

/// <summary>What running some code without derivatives may do.</summary>
[Flags]
internal enum Effects
{
    None = 0,
    Reads = 1,

    /// <summary>It calls, loops or allocates.</summary>
    Costs = 2,
    WritesElements = 4,
    ChangesMembers = 8,

    /// <summary>It writes to a ref parameter, or to the struct that it is called on.</summary>
    WritesThroughReference = 16,

    /// <summary>It passes something other than a local by reference.</summary>
    LendsMemory = 32,

    /// <summary>It calls a library's function that is given no object.</summary>
    CallsUnknownFunction = 64,

    /// <summary>It runs code that cannot be seen.</summary>
    Unknown = 128,

    Computes = Reads | Costs,
}

internal static class EffectsExtensions
{
    public static bool HasAny(this Effects effects, Effects any) => (effects & any) != 0;

    /// <summary>Whether it may change objects or arrays, beyond what a function of numbers might do.</summary>
    public static bool ChangesState(this Effects effects) =>
        effects.HasAny(Effects.WritesElements | Effects.ChangesMembers | Effects.Unknown)
            || (effects.HasAny(Effects.WritesThroughReference) && effects.HasAny(Effects.LendsMemory));

    public static bool MayWrite(this Effects effects) =>
        effects.ChangesState() || effects.HasAny(Effects.CallsUnknownFunction);

    /// <summary>Apart from its writes through the references that it is given.</summary>
    public static Purity ToPurity(this Effects effects) => effects.MayWrite() ? Purity.Effects
        : effects.HasAny(Effects.Costs | Effects.WritesThroughReference) ? Purity.Once
        : effects.HasAny(Effects.Reads) ? Purity.ReadsHeap
        : Purity.Pure;
}
