using AdGenerator.Ir;
using AdGenerator.Reading;

namespace AdGenerator.Lowering;

/// <summary>What the top of the generated file must say for the user's calls to mean the same there.</summary>
internal sealed class Directives
{
    /// <summary>The symbols that keep the calls of conditional methods.</summary>
    public SortedSet<string> Defines { get; } = new(StringComparer.Ordinal);

    /// <summary>The classes of the extension members that C# calls without their being named.</summary>
    public SortedSet<string> Imports { get; } = new(StringComparer.Ordinal);
}

/// <summary>A plain array of doubles that a body can reach without its being an active argument.</summary>
/// <param name="Array">The array.</param>
/// <param name="Exists">Whether no object on the way to it is null.</param>
/// <param name="Name">For messages.</param>
internal sealed record ConstantArray(Expr Array, Expr Exists, string Name);

/// <summary>All that lowering makes of a method.</summary>
internal sealed class LoweredBody(Setting setting)
{
    public Setting Setting { get; } = setting;

    public Program Program { get; } = new();

    public Directives Directives { get; } = new();

    /// <summary>By parameter name, what the caller must fill before the body runs.</summary>
    public Dictionary<string, Value> Inputs { get; } = [];

    /// <summary>By parameter name, or by path in the result, what holds each output afterwards.</summary>
    public Dictionary<string, Value> Outputs { get; } = [];

    public List<ConstantArray> ConstantArrays { get; } = [];

    public List<Finding> Findings { get; } = [];

    /// <summary>Set if the source has errors of its own, which the compiler reports.</summary>
    public bool IsBroken { get; set; }

    /// <summary>Set if a library's function is written out in others, which may round differently.</summary>
    public bool UsesSubstituteFormulas { get; set; }

    public bool IsComplete => !IsBroken && Findings.Count == 0;

    /// <summary>Whether it may write to plain doubles, which could lie in an argument.</summary>
    public bool MayWriteDoubles => Program.Everything.All().Exists(statement => statement switch
    {
        Paired or Do { StoresRow: true } => false,
        Do { Action: Store store } when store.Location.Type is KeywordType =>
            store.Location.Type == IrType.Double && statement.WritesHeap,
        _ => statement.WritesHeap,
    });

    /// <summary>The names of the array parameters whose elements it may assign.</summary>
    public IEnumerable<string> WrittenInputs()
    {
        Func<Variable, bool> isAssigned = new Aliases(Program.Everything).IsAssigned();
        return Inputs.Where(input => input.Value is Flat array && array.Cells.Variables.Any(isAssigned))
            .Select(input => input.Key);
    }

    /// <summary>
    /// The names of the array parameters for which null is not the same as empty: it tests them, or passes them on.
    /// </summary>
    public IEnumerable<string> InputsTestedForNull()
    {
        var flow = new ArrayFlow(Program);
        List<Expr> observed =
        [
            .. Program.Everything
                .Parts()
                .Where(part => part is NullTest || Runtime.VectorInput.IsCalledBy(part))
                .SelectMany(part => part.Children),
            .. Outputs.Values.SelectMany(output => output.Leaves),
        ];
        return Inputs
            .Where(input =>
                input.Value is Flat { Type: IArrayTypeSymbol } array
                    && observed.Exists(flow.From(array.Cells.Variables).Invoke))
            .Select(input => input.Key);
    }
}
