namespace AdGen;

// The four actions. By default each prepares once, then visits the marked components.
public abstract partial class Block
{
    private enum Derivative
    {
        Tangent,
        Adjoint,
        Hessian,
    }

    /// <summary>Recomputes all outputs or, on failure, none.</summary>
    internal void RunRecompute()
    {
        SavedValue first = Recording.Save(Position);
        SavedValue[] others = OutputCount == 1 ? [] : [.. OutputSlots[1..].ToArray().Select(Recording.Save)];
        try
        {
            Recompute();
        }
        catch
        {
            Recording.Restore(first);
            Array.ForEach(others, Recording.Restore);
            throw;
        }
    }

    internal void RunTangent() => EvaluateTangent();

    /// <summary>Evaluates the adjoint if an output has one, and says whether it did.</summary>
    internal virtual bool RunAdjoint(DerivativeField adjoints)
    {
        if (adjoints.IsUntouched(OutputSlots) && !IsCollective)
            return false;
        EvaluateAdjoint();
        return true;
    }

    internal void RunHessian() => EvaluateHessian();

    /// <summary>Sets the saved value of each output from those of the dependencies.</summary>
    protected virtual void Recompute()
    {
        object? prepared = PrepareRecompute();
        for (int index = 0; index < OutputCount; index++)
        {
            if (Recording.State.IsMarked(OutputSlots[index]))
                Recording.VariableAt(OutputSlots[index]).SetSavedOutput(RecomputeComponent(index, prepared));
        }
    }

    /// <summary>Adds to the tangent of each output, from those of the dependencies.</summary>
    protected virtual void EvaluateTangent() => VisitComponents(Derivative.Tangent, OutputSlots, Recording.State.Tangents);

    /// <summary>Adds to the adjoint of each dependency, from those of the outputs.</summary>
    protected virtual void EvaluateAdjoint() => VisitComponents(Derivative.Adjoint, DependencySlots, Recording.State.Adjoints);

    /// <summary>
    /// Adds to the Hessian value of each dependency: the adjoint action on the outputs' Hessian values, plus the
    /// curvature term from the dependencies' tangents and the outputs' adjoints.
    /// </summary>
    protected virtual void EvaluateHessian() => VisitComponents(Derivative.Hessian, DependencySlots, Recording.State.Hessians);

    /// <summary>Work that the calls of <see cref="RecomputeComponent"/> share.</summary>
    protected virtual object? PrepareRecompute() => null;

    /// <summary>Work that the calls of <see cref="EvaluateTangentComponent"/> share.</summary>
    protected virtual object? PrepareTangent() => null;

    /// <summary>Work that the calls of <see cref="EvaluateAdjointComponent"/> share.</summary>
    protected virtual object? PrepareAdjoint() => null;

    /// <summary>Work that the calls of <see cref="EvaluateHessianComponent"/> share.</summary>
    protected virtual object? PrepareHessian() => null;

    /// <summary>Returns the plain value of the output with the given index.</summary>
    protected virtual object RecomputeComponent(int index, object? prepared) =>
        throw new NotSupportedException($"{Name} cannot be replayed. Override {nameof(Recompute)} or {nameof(RecomputeComponent)}.");

    /// <summary>Writes the tangent of the output with the given index into a span of zeros.</summary>
    protected virtual void EvaluateTangentComponent(int index, Span<double> tangent, object? prepared) => throw Missing(Derivative.Tangent);

    /// <summary>Writes this block's share of the adjoint of the dependency with the given index into a span of zeros.</summary>
    protected virtual void EvaluateAdjointComponent(int index, Span<double> adjoint, object? prepared) => throw Missing(Derivative.Adjoint);

    /// <summary>Writes this block's share of the Hessian value of the dependency with the given index into a span of zeros.</summary>
    protected virtual void EvaluateHessianComponent(int index, Span<double> hessian, object? prepared) => throw Missing(Derivative.Hessian);

    private MissingDerivativeException Missing(Derivative kind) =>
        new($"{Name} has no {kind} action. Override Evaluate{kind} or Evaluate{kind}Component.");

    private void VisitComponents(Derivative kind, ReadOnlySpan<int> slots, DerivativeField field)
    {
        object? prepared = null;
        bool isPrepared = false;
        for (int index = 0; index < slots.Length; index++)
        {
            if (!Recording.State.IsMarked(slots[index]))
                continue;
            if (!isPrepared)
                (prepared, isPrepared) = (kind == Derivative.Tangent ? PrepareTangent() : kind == Derivative.Adjoint ? PrepareAdjoint() : PrepareHessian(), true);
            using var share = new Scratch(Recording.SizeAt(slots[index]));
            if (kind == Derivative.Tangent)
                EvaluateTangentComponent(index, share.Span, prepared);
            else if (kind == Derivative.Adjoint)
                EvaluateAdjointComponent(index, share.Span, prepared);
            else
                EvaluateHessianComponent(index, share.Span, prepared);
            field.Add(slots[index], share.Span);
        }
    }
}
