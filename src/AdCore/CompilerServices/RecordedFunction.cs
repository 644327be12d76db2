namespace AdGen.CompilerServices;

/// <summary>A recorded call of a tagged method as a <see cref="FlatFunction"/>. Unless one of its rules is generic, they give two orders at most.</summary>
internal sealed class RecordedFunction(Reduction reduction, RuleBlock block, string name) : FlatFunction
{
    public override string Name => name;

    public override int OutputSize => reduction.OutputSize;

    public override FlatFunction Derivative => new Level(this, 1);

    public override bool HasEveryOrder => block.RuleSet.Differentiated != RuleForm.None;

    public override bool TangentReadsOutputs => block.RuleSet.ReadsOutputs;

    private int Size => reduction.InputSize;

    public override double[] Value(double[] point) => At(point).Value();

    public override double[] Adjoint(double[] point, double[] weights) => At(point).Adjoint(weights);

    public override T[] Tangent<T>(T[] point, T[] outputs, T[] direction) => DifferentiatedRule.Tangent(block, point, outputs, direction);

    private Reduction At(ReadOnlySpan<double> point)
    {
        if (!point.SequenceEqual(reduction.Point))
            reduction.Evaluate(point, []);
        return reduction;
    }

    /// <summary>The second derivative along two directions, by one Hessian action for each output.</summary>
    private double[] Curvature(ReadOnlySpan<double> point, ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        double[] curvature = new double[OutputSize], weights = new double[OutputSize];
        for (int output = 0; output < OutputSize && !ChainKernels.IsZero(first) && !ChainKernels.IsZero(second); output++)
        {
            weights[output] = 1;
            curvature[output] = ChainKernels.Dot(At(point).HessianAction(first, weights), second);
            weights[output] = 0;
        }
        return curvature;
    }

    /// <summary>At order 1 it takes (x, u) to J u. At order 2 it takes (x, u, dx, du) to the change of that.</summary>
    private sealed class Level(RecordedFunction root, int order) : FlatFunction
    {
        public override string Name => $"derivative of {root.Name}";

        public override int OutputSize => root.OutputSize;

        public override FlatFunction Derivative => order == 1 ? new Level(root, 2) : throw ThirdOrder();

        public override bool IsKept
        {
            get => root.IsKept;
            set => root.IsKept = value;
        }

        public override double[] Value(double[] point)
        {
            double[] tangent = root.At(Part(point, 0)).Tangent(Part(point, order == 1 ? 1 : 3));
            return order == 1 ? tangent : [.. tangent.Zip(root.Curvature(Part(point, 0), Part(point, 1), Part(point, 2)), (a, b) => a + b)];
        }

        public override double[] Adjoint(double[] point, double[] weights) => order == 1
            ? [.. root.At(Part(point, 0)).HessianAction(Part(point, 1), weights), .. root.At(Part(point, 0)).Adjoint(weights)]
            : throw ThirdOrder();

        private ReadOnlySpan<double> Part(double[] point, int index) => point.AsSpan(index * root.Size, root.Size);

        private MissingDerivativeException ThirdOrder() => new(
            $"A third or higher derivative of {root.Name} was asked for, and its rules give two at most, with Hessian = nameof(...). " +
            "Higher orders need a Derivative, Tangent or Adjoint rule whose body the generator can differentiate.");
    }
}
