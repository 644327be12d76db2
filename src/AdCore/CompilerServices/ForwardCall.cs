using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using AdGen.Elementary;

namespace AdGen.CompilerServices;

/// <summary>
/// For generated code: one call of a tagged method on any number type. The taped overload records the call on a private
/// tape, and the numbers then pass their derivatives through that one block. Nothing stays unless a user's tape needs it.
/// </summary>
/// <typeparam name="T">The number type.</typeparam>
/// <param name="method">The name for messages.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ForwardCall<T>(string method) : IDisposable where T : IFloatingPointIeee754<T>
{
    private readonly Tape tape = Tape.Begin();
    private readonly List<T> arguments = [];
    private readonly List<Control> controls = [];
    private RecordedFunction? function;
    private T[] results = [];
    private int taken;

    internal FlatFunction Function => function!;

    internal RuleBlock Block { get; private set; } = null!;

    internal T[] Arguments => [.. arguments];

    /// <summary>Stands in for a scalar argument.</summary>
    public AdScalar Input(T argument)
    {
        AdScalar input = tape.Variable(Rules.Primal(argument));
        arguments.Add(argument);
        controls.Add(input);
        return input;
    }

    /// <summary>Stands in for a span argument.</summary>
    public AdVector Input(ReadOnlySpan<T> argument) => Add(argument, AdVector.Wrap);

    /// <summary>Stands in for an array argument.</summary>
    [return: NotNullIfNotNull(nameof(argument))]
    public AdVector? Input(T[]? argument) => argument is null ? null : Input(argument.AsSpan());

    /// <summary>Stands in for a matrix argument.</summary>
    [return: NotNullIfNotNull(nameof(argument))]
    public AdMatrix? Input(T[,]? argument) =>
        argument is null ? null : Add(RowMajor.Span(argument), flat => new AdMatrix(argument.GetLength(0), argument.GetLength(1), flat));

    /// <summary>Works out the outputs, which are then taken in this order. An argument that was null is no output.</summary>
    public void Differentiate(params ReadOnlySpan<OverloadedType?> outputs)
    {
        AdVector all = AdVector.Concat([.. outputs.ToArray().OfType<OverloadedType>().Select(output => output as AdVector ?? output.Flatten())]);
        function = new RecordedFunction(new Reduction(tape, [all], [.. controls], []), Block = tape.Live.Blocks.OfType<RuleBlock>().First(), method);
        Scope.Leave(tape);
        results = function.Call<T>([.. arguments]);
    }

    /// <summary>Takes the next output, a scalar.</summary>
    public T Scalar() => results[taken++];

    /// <summary>Takes the next output, a vector.</summary>
    public T[] Output(AdVector like)
    {
        T[] output = new T[like.Length];
        WriteBack(output);
        return output;
    }

    /// <summary>Takes the next output, a matrix.</summary>
    public T[,] Output(AdMatrix like)
    {
        T[,] output = new T[like.RowCount, like.ColumnCount];
        WriteBack(output);
        return output;
    }

    /// <summary>Takes the next output into the argument that the method wrote.</summary>
    public void WriteBack(Span<T> argument) => results.AsSpan(taken..(taken += argument.Length)).CopyTo(argument);

    /// <inheritdoc cref="WriteBack(Span{T})"/>
    public void WriteBack(T[,]? argument) => WriteBack(argument is null ? default : RowMajor.Span(argument));

    /// <summary>Ends the call.</summary>
    public void Dispose()
    {
        if (function is not { IsKept: true })
            tape.Dispose();
    }

    private TArray Add<TArray>(ReadOnlySpan<T> argument, Func<double[], TArray> wrap) where TArray : OverloadedType
    {
        TArray input = tape.Variable(wrap(Array.ConvertAll(argument.ToArray(), Rules.Primal)));
        arguments.AddRange(argument);
        controls.Add(input);
        return input;
    }
}
