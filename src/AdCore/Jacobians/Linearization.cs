using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace AdGen;

/// <summary>The Jacobian of a plan's outputs by its controls, at whatever values the recording holds. The caller must be sweeping it.</summary>
internal sealed class Linearization
{
    private const int MostDirections = 32, MostDoubles = 1 << 24;

    private readonly Recording recording;
    private readonly Plan plan;
    private readonly ElementNodes nodes;
    private readonly int[] controls, outputs;
    private SparsityPattern? jacobianPattern, hessianPattern;

    public Linearization(Recording recording, Plan plan, FlatPart[] controls, FlatPart[] outputs)
    {
        (this.recording, this.plan, nodes) = (recording, plan, new ElementNodes(recording, plan, Array.ConvertAll(controls, control => control.Slot)));
        (this.controls, this.outputs) = (nodes.OfElements(controls), nodes.OfElements(outputs));
    }

    public SparsityPattern JacobianPattern => jacobianPattern ??= Graph().Jacobian(controls, outputs);

    public SparsityPattern HessianPattern => hessianPattern ??= Graph().Hessian(controls);

    private MatrixAssembler Assembler => new(outputs.Length, controls.Length, Math.Clamp(MostDoubles / (nodes.Count + 1), 1, MostDirections), Multiply);

    public Matrix<double> Dense() => Assembler.Dense();

    public Matrix<double> Sparse(SparsityPattern? pattern) => Assembler.Sparse(pattern ?? JacobianPattern, isTrusted: pattern is null);

    private DependencyGraph Graph()
    {
        var graph = new DependencyGraph(recording, nodes);
        using var state = new SweepState(recording) { Plan = plan, Partials = graph };
        Sweeper.Within(recording).VisitPartials(state);
        return graph;
    }

    private double[] Multiply(double[] vectors, int width, bool isTransposed)
    {
        (int[] sources, int[] targets) = isTransposed ? (outputs, controls) : (controls, outputs);
        using var lease = new StateLease(recording, plan);
        using var directions = new Directions(lease.State, nodes, width, isTransposed);
        lease.State.Partials = directions;
        for (int i = 0; i < sources.Length; i++)
        {
            // One variable may be several outputs.
            if (sources[i] >= 0)
                TensorPrimitives.Add(directions.Rows(sources[i]), vectors.AsSpan(i * width, width), directions.Rows(sources[i]));
        }
        Sweeper.Within(recording).VisitPartials(lease.State);
        double[] products = new double[targets.Length * width];
        for (int i = 0; i < targets.Length; i++)
        {
            if (targets[i] >= 0)
                directions.Rows(targets[i]).CopyTo(products.AsSpan(i * width));
        }
        return products;
    }
}
