using System.ComponentModel;
using System.Numerics;

namespace AdGen.CompilerServices;

/// <summary>For generated code: the values and derivative buffers of one call of a rule that has been made generic in the number type.</summary>
/// <typeparam name="T">The number type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class NumberPorts<T> where T : IFloatingPointIeee754<T>
{
    private readonly RuleBlock block;
    private readonly int[] starts;
    private readonly T[] values;
    private Cells<T> derivatives;

    internal NumberPorts(RuleBlock block, ReadOnlySpan<int> starts, T[] values) => (this.block, this.starts, this.values) = (block, [.. starts], values);

    /// <summary>Where the rule's arrays go.</summary>
    public Workspace<T> Work { get; private set; } = null!;

    private int InputSize => starts[block.DependencyCount];

    private RuleSet Rules => block.RuleSet;

    /// <summary>A copy of the value of an input or, after those, of an output.</summary>
    public Cells<T> Value(int port) => IsAbsent(port) ? default : Work.Load(values.AsSpan(starts[port]..starts[port + 1]));

    /// <summary>Its tangent, adjoint or partial derivative.</summary>
    public Cells<T> Derivative(int port) => IsAbsent(port) ? default : derivatives.Slice(starts[port], starts[port + 1] - starts[port]);

    /// <summary>Its number of rows, if it is a matrix.</summary>
    public int Rows(int port) => MatrixAt(port)?.RowCount ?? 0;

    /// <summary>Its number of columns, if it is a matrix.</summary>
    public int Columns(int port) => MatrixAt(port)?.ColumnCount ?? 0;

    /// <summary>The outputs' tangents.</summary>
    internal T[] PushForward(T[] tangents) => Rules.Differentiated switch
    {
        RuleForm.Tangent => Apply(tangents, null)[InputSize..],
        RuleForm.Derivative => [Dot(Apply(null, null)[..InputSize], tangents)],
        _ => [.. Enumerable.Range(0, starts[^1] - InputSize).Select(row => Dot(PullBack(Unit(row, starts[^1] - InputSize)), tangents))],
    };

    /// <summary>The inputs' adjoints.</summary>
    internal T[] PullBack(T[] weights) => Rules.Differentiated switch
    {
        RuleForm.Adjoint => Apply(null, weights)[..InputSize],
        RuleForm.Derivative => [.. Apply(null, null)[..InputSize].Select(partial => Op.Chain(weights[0], partial))],
        _ => [.. Enumerable.Range(0, InputSize).Select(column => Dot(PushForward(Unit(column, InputSize)), weights))],
    };

    private static T[] Unit(int index, int length) => [.. Enumerable.Range(0, length).Select(i => i == index ? T.One : T.Zero)];

    private static T Dot(T[] a, T[] b) => a.Zip(b, Op.Chain).Aggregate(T.Zero, (sum, term) => sum + term);

    private bool IsAbsent(int port) => block.Recording.Records[block.EdgeSlots[port]].A == Record.Absent;

    private AdMatrix? MatrixAt(int port) => block.Recording.ObjectAt(block.EdgeSlots[port])?.Kind as AdMatrix;

    private T[] Apply(T[]? inputs, T[]? outputs)
    {
        Work = Op.Rent<T>();
        derivatives = Work.Allocate(starts[^1]);
        inputs?.CopyTo(derivatives.Span);
        outputs?.CopyTo(derivatives.Span[InputSize..]);
        foreach ((int input, int output) in outputs is null ? [] : Rules.InPlace)
            Derivative(output).CopyTo(Derivative(input));
        block.RunDifferentiated(this);
        foreach ((int input, int output) in inputs is null ? [] : Rules.InPlace)
            Derivative(input).CopyTo(Derivative(output));
        T[] result = derivatives.Span.ToArray();
        Work.Return();
        return result;
    }
}
