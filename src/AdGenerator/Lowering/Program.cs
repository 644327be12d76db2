using AdGenerator.Ir;
using AdGenerator.Reading;

namespace AdGenerator.Lowering;

/// <summary>A recursive method. Its body takes its arguments from the parameters, and leaves its results in variables.</summary>
internal sealed record Procedure(string Name, string ReverseName)
{
    public List<(Variable Parameter, Variable Local)> Inputs { get; } = [];

    public List<Variable> Outputs { get; } = [];

    public List<Statement> Body { get; set; } = [];
}

/// <summary>A method and all that it calls, as IR.</summary>
internal sealed class Program(Vocabulary words)
{
    public Vocabulary Words { get; } = words;

    public List<Statement> Body { get; set; } = [];

    public List<Procedure> Procedures { get; } = [];

    /// <summary>By parameter name, what the caller must fill before the body runs.</summary>
    public Dictionary<string, Value> Inputs { get; } = [];

    /// <summary>By parameter name, or by path in the result, what holds each output afterwards.</summary>
    public Dictionary<string, Value> Outputs { get; } = [];

    /// <summary>Whether it calls anything whose effects are unknown.</summary>
    public bool HasEffects { get; set; }

    /// <summary>Whether it could change anything that a second run would see, apart from its active parameters.</summary>
    public bool WritesOutside { get; set; }

    /// <summary>Whether an infinity can arise from finite inputs, so that products must let zero win.</summary>
    public bool CanBeSingular => Everything.All().SelectMany(statement => statement.Expressions).SelectMany(expression => expression.All).Any(part =>
        part is Call { CanBeSingular: true } or Arithmetic { Operator: '/' } or Read { Variable.StackSuffix: "Site" } || (part is Code code && code.Text.Contains("Infinity")));

    /// <summary>Whether it tests two computed numbers for equality, which other rounding could upset.</summary>
    public bool TestsEquality => Everything.Parts().Any(part => part is Code { Parts: [{ IsVaried: true }, { IsVaried: true }], Shape: "# == #" or "# != #" });

    /// <summary>The namespaces of the extension methods that it calls.</summary>
    public SortedSet<string> Usings { get; } = new(StringComparer.Ordinal);

    /// <summary>By name, the declarations that reach private fields of other types.</summary>
    public SortedDictionary<string, string> Accessors { get; } = new(StringComparer.Ordinal);

    public string AccessorClass { get; init; } = "";

    public List<Finding> Findings { get; } = [];

    /// <summary>Set if the source has errors of its own, which the compiler reports.</summary>
    public bool IsBroken { get; set; }

    public bool IsComplete => !IsBroken && Findings.Count == 0;

    /// <summary>The variables through which an array can pass from one method to another.</summary>
    public IEnumerable<Variable> SharedArrays =>
    [
        .. Inputs.Values.SelectMany(input => input.Leaves).SelectMany(leaf => leaf.Variables),
        .. Procedures.SelectMany(procedure => procedure.Inputs.SelectMany(input => (Variable[])[input.Parameter, input.Local]).Concat(procedure.Outputs)),
        .. Everything.All().Where(statement => statement is Paired { Forward.Purity: Purity.Effects }).Variables(),
    ];

    public IEnumerable<Statement> Everything => Body.Concat(Procedures.SelectMany(procedure => procedure.Body));
}
