using AdGen;

namespace Conductivity;

/// <summary>A function that is linear on each triangle, by its values at the nodes.</summary>
internal sealed record MeshFunction(Mesh Mesh, double[] Values);

/// <summary>A <see cref="MeshFunction"/> on the tape. Its inner product is the integral of the product, so gradients mean the same on every mesh.</summary>
internal sealed class AdMeshFunction(MeshFunction value) : OverloadedType<MeshFunction>(value)
{
    public Mesh Mesh { get; } = value.Mesh;

    /// <summary>The values at the nodes. Reading and setting them are both recorded.</summary>
    public AdVector Values
    {
        get => Flatten();
        set => Assign(value);
    }

    public AdScalar SquaredNorm()
    {
        AdVector values = Values;
        return values.Dot(Mesh.Mass.Dot(values));
    }

    protected override object CreateCheckpoint(MeshFunction value) => value with { Values = [.. value.Values] };

    protected override MeshFunction RestoreCheckpoint(object checkpoint) => (MeshFunction)CreateCheckpoint((MeshFunction)checkpoint);

    protected override double[] ToFlatArray(MeshFunction value) => value.Values;

    protected override MeshFunction FromFlatArray(MeshFunction example, ReadOnlySpan<double> flat) => example with { Values = [.. flat] };

    protected override double InnerProduct(MeshFunction example, ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        base.InnerProduct(example, a, example.Mesh.MassOperator.Multiply(b));

    protected override void RieszMap(MeshFunction example, Span<double> derivative) => example.Mesh.MassFactors.Solve(derivative).CopyTo(derivative);
}
