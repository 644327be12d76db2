namespace AdGenerator.Ir;

/// <summary>A method that is written once and called, because it is recursive or large.</summary>
/// <param name="name">The method's name.</param>
internal sealed class Procedure(string name)
{
    public string Name { get; } = name;

    public LocalFunction Forward { get; } = new(name + "Forward");

    public LocalFunction Reverse { get; } = new(name + "Reverse");

    /// <summary>Each parameter, and the local that the body has for it. They are the same for a reference.</summary>
    public List<(Variable Parameter, Variable Local)> Inputs { get; } = [];

    /// <summary>The variables in which the body leaves its results.</summary>
    public List<Variable> Outputs { get; } = [];

    public List<Statement> Body { get; set; } = [];

    /// <summary>The body after its locals have been given their arguments.</summary>
    public List<Statement> WithInputs =>
        [
            .. Inputs.Where(input => input.Local != input.Parameter)
                .Select(input => new Assign(input.Local, input.Parameter)),
            .. Body
        ];

    /// <summary>The arguments for the inputs and then the outputs, if the statement calls this procedure.</summary>
    public List<Expr>? ArgumentsIn(Statement statement) =>
        statement is Paired { Forward: LocalCall call } && call.Function == Forward
            ? [.. call.Arguments.Skip(1)]
            : null;
}

/// <summary>A method and all that it calls.</summary>
internal sealed class Program
{
    public List<Statement> Body { get; set; } = [];

    public List<Procedure> Procedures { get; } = [];

    /// <summary>The cells of the method's active arguments.</summary>
    public List<Variable> ArrayInputs { get; } = [];

    /// <summary>Whether it calls anything with side effects, or changes a member of an object.</summary>
    public bool HasEffects { get; set; }

    public IEnumerable<Statement> Everything => Body.Concat(Procedures.SelectMany(procedure => procedure.Body));

    /// <summary>Whether it may write to plain memory. The rows of an active jagged array are its own.</summary>
    public bool WritesMemory =>
        HasEffects
            || Everything.All()
                .Exists(statement => statement is not (Paired or Do { StoresRow: true }) && statement.WritesHeap);

    public bool CallsRules => Everything.Variables().Any(variable => variable.Type == IrType.Site);

    /// <summary>
    /// Whether it could change anything that a second run would see, apart from its active parameters.
    /// </summary>
    public bool WritesOutside =>
        WritesMemory || CallsRules || Everything.AllWrites().Any(variable => variable.IsParameter);

    /// <summary>Whether a finite result can come by way of an infinity, so that products must let zero win.</summary>
    public bool CanBeSingular => CallsRules || Everything.Parts().Exists(IsSingular) || CanDiscardProducts;

    /// <summary>Whether it tests two computed numbers for equality, which other rounding could upset.</summary>
    public bool TestsEquality =>
        Everything.Parts()
            .Exists(part =>
                part is Binary
                {
                    Operator: Operator.Equal or Operator.NotEqual,
                    Left.IsVaried: true,
                    Right.IsVaried: true
                });

    public bool ComparesArrays => Everything.Parts().Exists(Runtime.IsSameAs.IsCalledBy);

    /// <summary>The variables through which an array can pass from one function to another.</summary>
    public IEnumerable<Variable> SharedArrays =>
    [
        .. ArrayInputs,
        .. Procedures.SelectMany(
            procedure => procedure.Inputs.SelectMany(input => (Variable[])[input.Parameter, input.Local])),
        .. Procedures.SelectMany(procedure => procedure.Outputs),
        .. Everything.All().Where(statement => statement is Paired { WritesHeap: true }).Variables(),
    ];

    /// <summary>A product with an infinite constant may be computed, and then not be chosen.</summary>
    private bool CanDiscardProducts => Everything.All().Exists(ChoosesByNumber)
        && Everything.Parts().Exists(part => part is Arithmetic { Operator: Operator.Multiply });

    public void MapBodies(Func<List<Statement>, List<Statement>> map)
    {
        Body = map(Body);
        Procedures.ForEach(procedure => procedure.Body = map(procedure.Body));
    }

    private static bool ChoosesByNumber(Statement statement) => statement is If branch
        && !branch.Blocks.Any(block => block is [.., Throw])
        && branch.Condition.All.Any(part => part.Type == IrType.Double || part.Type == IrType.Number);

    private static bool IsSingular(Expr part) =>
        part is Call { CanBeSingular: true } or Arithmetic { Operator: Operator.Divide }
            or Literal { Value: double.PositiveInfinity or double.NegativeInfinity };
}
