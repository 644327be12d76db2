using System.Numerics.Tensors;

namespace AdGen;

// The Jacobian-matrix action: the tangent action for many directions at once.
public abstract partial class Block
{
    private Directions Directions => Recording.State.Partials as Directions ?? throw new InvalidOperationException($"{Name} is not in its Jacobian action.");

    /// <summary>In the Jacobian action, the number of columns that every variable's Jacobian has.</summary>
    protected int JacobianColumnCount => Directions.Width;

    /// <summary>Tells the partial derivative of each output element by each input element, if the block knows them cheaply.</summary>
    internal virtual bool TryLinearize(Partials partials) => false;

    internal void RunJacobian() => EvaluateJacobian();

    /// <summary>In the Jacobian action, the incoming Jacobian of a dependency, row by row, with a row for each of its elements.</summary>
    protected ReadOnlySpan<double> JacobianOf(BlockVariable dependency)
    {
        ArgumentNullException.ThrowIfNull(dependency);
        int first = Directions.Nodes.Of(SlotOf(dependency.Handle));
        return first < 0 ? new double[dependency.Size * JacobianColumnCount] : Directions.Rows(first, dependency.Size);
    }

    /// <summary>In the Jacobian action, adds to the Jacobian of the output with the given index.</summary>
    protected void AddJacobian(int index, ReadOnlySpan<double> jacobian)
    {
        (int first, int size) = (Directions.Nodes.OfOutput(OutputSlots[index]), Recording.SizeAt(OutputSlots[index]));
        Errors.RequireLength(size * JacobianColumnCount, jacobian.Length, "the output's rows and the columns make", nameof(jacobian));
        if (first >= 0)
            TensorPrimitives.Add(Directions.Rows(first, size), jacobian, Directions.Rows(first, size));
    }

    /// <summary>Adds to the Jacobian of each output the block's own Jacobian times those of the dependencies. By default that takes a tangent action for each column.</summary>
    protected virtual void EvaluateJacobian()
    {
        object? prepared = PrepareJacobian();
        List<int> left = [];
        for (int index = 0; index < OutputCount; index++)
        {
            if (Directions.Nodes.OfOutput(OutputSlots[index]) < 0)
                continue;
            using var share = new Scratch(Recording.SizeAt(OutputSlots[index]) * JacobianColumnCount);
            Directions.IsLeftToTangents = false;
            EvaluateJacobianComponent(index, share.Span, prepared);
            if (Directions.IsLeftToTangents)
                left.Add(OutputSlots[index]);
            else
                AddJacobian(index, share.Span);
        }
        if (left.Count > 0)
            Directions.ByTangents(this, [.. left]);
    }

    /// <summary>Work that the calls of <see cref="EvaluateJacobianComponent"/> share.</summary>
    protected virtual object? PrepareJacobian() => null;

    /// <summary>Writes the Jacobian of the output with the given index, row by row, into a span of zeros. The base method leaves that output to the tangent action.</summary>
    protected virtual void EvaluateJacobianComponent(int index, Span<double> jacobian, object? prepared) => Directions.IsLeftToTangents = true;
}
