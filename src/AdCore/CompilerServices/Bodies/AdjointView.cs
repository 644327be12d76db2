using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace AdGen.CompilerServices;

/// <summary>For generated code: the adjoints of an array, in one register.</summary>
/// <typeparam name="T">The number type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly ref struct AdjointView<T>
{
    private readonly ref T first;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal AdjointView(ref T first) => this.first = ref first;

    /// <summary>An adjoint. The forward sweep has checked the index.</summary>
    public ref T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Unsafe.Add(ref first, (uint)index);
    }
}
