using System.ComponentModel;

namespace AdGen.CompilerServices;

/// <summary>For generated code: marks the adjoint of a body that may not repeat, so that a body in another assembly calls it only once.</summary>
[AttributeUsage(AttributeTargets.Method)]
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class HasSideEffectsAttribute : Attribute;
