namespace AdGen;

/// <summary>Keeps a parameter or result of a tagged method plain. It gets no derivative, and a replay may change an output marked so.</summary>
[AttributeUsage(AttributeTargets.Parameter | AttributeTargets.ReturnValue)]
public sealed class ConstantAttribute : Attribute;
