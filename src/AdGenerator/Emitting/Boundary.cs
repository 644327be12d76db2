using AdGenerator.Ir;
using AdGenerator.Lowering;
using AdGenerator.Model;
using AdGenerator.Printing;
using AdGenerator.Reading;
using static AdGenerator.Model.Identifiers;

namespace AdGenerator.Emitting;

/// <summary>The statements around a lowered body: how arguments get into it, and outputs and adjoints out.</summary>
internal sealed class Boundary
{
    private readonly TaggedMethod method;
    private readonly Signature signature;
    private readonly LoweredBody body;
    private readonly BodySignature shape;
    private readonly Vocabulary words;
    private readonly List<Parameter> arrays;

    /// <summary>Whether it is for the method with both sweeps.</summary>
    private readonly bool isJoint;

    /// <summary>For the joint sweeps, the variables that stand for the cells of a struct.</summary>
    private readonly Dictionary<Parameter, List<Variable>> fields = [];

    /// <param name="method">The method.</param>
    /// <param name="body">Its body.</param>
    /// <param name="shape">The parameters of what is generated.</param>
    /// <param name="words">The vocabulary.</param>
    /// <param name="records">
    /// For the joint sweeps, the structs that need no cells. Null for a method that only runs forwards.
    /// </param>
    public Boundary(
        TaggedMethod method,
        LoweredBody body,
        BodySignature shape,
        Vocabulary words,
        IReadOnlyDictionary<string, RecordType>? records = null)
    {
        this.method = method;
        this.body = body;
        this.shape = shape;
        this.words = words;
        signature = method.Signature;
        arrays = signature.Inputs.FindAll(input => !input.Type.IsScalar);
        isJoint = records is not null;
        foreach (Parameter input in arrays.Where(input => !input.IsOutput && !MayOverlap))
        {
            if (records?.Find(input.Name) is { IsMany: false } record)
                fields[input] =
                [
                    .. Enumerable.Range(0, record.Stride)
                        .Select(_ => new Variable(input.Name, IrType.Number) { IsTemporary = true })
                ];
        }
    }

    private Ambient IsGradient => new(words.Local("isGradient"), IrType.Bool);

    private Ambient Check => new(shape.Check, IrType.Unnamed);

    private bool MayOverlap => arrays.Count > 1 && arrays.Exists(array => array.IsOutput);

    /// <summary>Several arrays could share a destination, which then gets the sum.</summary>
    private bool CopiesGradient => arrays is [{ IsOutput: false }] && fields.Count == 0;

    public List<Statement> Around() =>
    [
        .. ApartFromConstants(),
        .. Overlaps(),
        .. signature.Inputs.SelectMany(Load),
        .. isJoint ? arrays.SelectMany(PrepareAccumulator) : [],
        .. isJoint && shape.ChainRule is { } rule ? [Retry(rule)] : (Statement[])[],
        .. body.Program.Body.Select(FromFields),
        .. Unchanged(),
        .. signature.Outputs.SelectMany(Seed),
        .. signature.Parameters.SelectMany(WriteBack),
        .. DeclareResult(),
    ];

    private static Ambient Given(Parameter parameter) =>
        new(Escape(parameter.Name), parameter.Type.IsScalar ? IrType.Number : IrType.Unnamed);

    private static Expr FlatArgument(Parameter parameter) =>
        parameter.Type.IsMatrix ? Runtime.Flat.Of(Given(parameter)) : Given(parameter);

    private static Paired InReverse(Statement statement) => new(null, statement);

    /// <summary>The value as the caller gets it, outside the workspace.</summary>
    private static Expr Plainly(Value value) => value switch
    {
        Flat { Dimensions.Count: 0 } flat => Runtime.ToArray.Of(flat.Cells),
        Flat flat => Runtime.ToMatrix.Of([Runtime.Span.Of(flat.Cells), .. flat.Dimensions]),
        _ => value.Leaves.Single(),
    };

    private Ambient Accumulator(Parameter input) => new(shape.Accumulator(input), Given(input).Type);

    private Expr CellsOf(Parameter array) => ((Flat)body.Inputs[array.Name]).Cells;

    private Literal Named(Parameter parameter) => Literal.Text($"'{parameter.Name}' of {method.Name}");

    /// <summary>An argument that is written must not be one that the body also reads as a constant.</summary>
    private IEnumerable<Statement> ApartFromConstants() =>
        from written in arrays.Where(array => array.IsOutput)
        from constant in body.ConstantArrays
        let check = Runtime.RequireApartFrom.Run(
            FlatArgument(written), constant.Array, Named(written), Literal.Text(constant.Name))
        select constant.Exists == Literal.True ? check : (Statement)new If(constant.Exists, [check], []);

    /// <summary>Nor may the body have changed an argument that it only seems to read.</summary>
    private IEnumerable<Statement> Unchanged() =>
        from array in arrays
        where body.MayWriteDoubles && !array.IsOutput && !MayOverlap && !fields.ContainsKey(array)
        select Runtime.RequireUnchanged.Run(CellsOf(array), FlatArgument(array), Named(array));

    /// <summary>Arguments that share memory must share cells, if one of them is written.</summary>
    private IEnumerable<Statement> Overlaps() =>
        from pair in arrays.Pairs()
        where pair.First.IsOutput || pair.Second.IsOutput
        select Runtime.NoteOverlap.Run(
            Ambient.Work,
            PlaceOf(pair.First),
            FlatArgument(pair.First),
            PlaceOf(pair.Second),
            FlatArgument(pair.Second));

    private Literal PlaceOf(Parameter input) => Literal.Of(signature.Inputs.IndexOf(input));

    private IEnumerable<Statement> Load(Parameter input) => body.Inputs[input.Name] switch
    {
        Real real => LoadNumber(input, real.Expr),
        _ when fields.Find(input) is { } own => own.SelectMany((field, i) => (Statement[])
        [
            new Assign(field, Runtime.Item.Of(Given(input), Literal.Of(i))),
            Paired.Collecting(field, Runtime.Item.Of(Accumulator(input), Literal.Of(i))),
        ]),
        var array => LoadArray(input, (Flat)array),
    };

    private IEnumerable<Statement> LoadNumber(Parameter input, Expr local)
    {
        // A ref parameter is assigned at the end, so its first value needs a variable of its own.
        Variable given = input.IsOutput
            ? new Variable(input.Name + "Before", IrType.Number)
            : new Variable(input.Name, IrType.Number) { IsParameter = true, HasExactName = true };
        if (input.IsOutput)
            yield return new Assign(given, new Snapshot(Given(input)));
        yield return Paired.Collecting(given, Accumulator(input));
        yield return new Assign(local, given);
    }

    private IEnumerable<Statement> LoadArray(Parameter input, Flat array)
    {
        // An empty span and a null array look alike, so only a body that asks takes either for null.
        Routine load = input.Type.IsMatrix || input.IsTestedForNull ? Runtime.Load : Runtime.LoadNotNull;
        Expr[] place = MayOverlap ? [PlaceOf(input)] : [];
        yield return new Assign(array.Cells, load.Of([Ambient.Work, FlatArgument(input), .. place]));
        for (int axis = 0; axis < array.Dimensions.Count; axis++)
            yield return new Assign(array.Dimensions[axis], Runtime.SizeOf.Of(Given(input), Literal.Of(axis)));
        Expr[] overwrites = isJoint && CopiesGradient ? [IsGradient] : [];
        yield return InReverse((MayOverlap
            ? Runtime.MoveAdjointTo
            : Runtime.PassAdjointTo).Run([array.Cells, Accumulator(input), .. overwrites]));
    }

    /// <summary>
    /// A body takes its structs apart in its first statements, and mentions their cells nowhere else.
    /// </summary>
    private Statement FromFields(Statement statement)
    {
        if (statement is not Assign { Value: Element { Index: Literal { Value: int index } } element } assign)
            return statement;
        return fields.Keys.FirstOrDefault(input => CellsOf(input) == element.Cells) is { } owner
            ? assign with { Value = fields[owner][index] }
            : assign;
    }

    /// <summary>After loading, since a destination may be the very array that it is the gradient for.</summary>
    private IEnumerable<Statement> PrepareAccumulator(Parameter input)
    {
        Expr expected = fields.Find(input) is { } own ? Literal.Of(own.Count) : new Length(CellsOf(input));
        yield return Runtime.RequireLength.Run(
            Runtime.SpanLength.Of(Accumulator(input)), expected, Literal.Text(input.Name + "'s derivative"));
        // The accumulator of an array that is written also seeds the reverse sweep.
        var clear = new If(IsGradient, [Runtime.Clear.Run(Accumulator(input))], []);
        if (!CopiesGradient)
            yield return input.IsOutput ? clear : InReverse(clear);
    }

    /// <summary>
    /// Runs the sweeps again with guards if the quick ones gave NaN. Its reverse comes just before the accumulators are
    /// touched.
    /// </summary>
    private Paired Retry(string chainRule)
    {
        var spoiled = new Routine(Host.Owner, "Spoiled", IrType.Bool)
        {
            Owner = new GeneratedType(chainRule),
            Form = Form.OnNumber
        };
        List<Expr> adjoints = [.. signature.Inputs.SelectMany(Loaded).Select(input => new AdjointOf(input))];
        List<Expr> numbers = adjoints.FindAll(adjoint => adjoint.Kind == Kind.Real);
        Expr[] sum = numbers.Count == 0 ? [] : [numbers.Aggregate(Numbers.Plus)];
        Expr isSpoiled = sum.Concat(adjoints.Except(numbers)).Select(tested => spoiled.Of(tested)).AnyHolds();
        IEnumerable<Expr> arguments =
        [
            .. signature.Parameters.Select(
                parameter => parameter.IsInput ? Given(parameter) : (Expr)new Reference(Given(parameter), RefKind.Out)),
            .. shape.Seeded.Select(output => new Ambient(shape.NameFor(output.Name, "Adjoint"), IrType.Unnamed)),
            .. signature.Inputs.Select(input =>
                input.Type.IsScalar ? new Reference(Accumulator(input), RefKind.Ref) : (Expr)Accumulator(input)),
            IsGradient,
            .. shape.SweepsTakeCheck ? [new Reference(Check, RefKind.Ref)] : (Expr[])[],
        ];
        var again = new LocalCall(
            new LocalFunction(shape.Sweeps("GuardedChain")) { HasExactName = true },
            [.. arguments],
            IrType.Void,
            Purity.Once);
        Statement[] finish = shape.HasGradient ? [new Return(again)] : [new Do(again), new Return()];
        return InReverse(new If(isSpoiled, [Runtime.ReturnWorkspace.Run(Ambient.Work), .. finish], []));

        IEnumerable<Expr> Loaded(Parameter input) =>
            fields.Find(input)?.Select(field => (Expr)field) ?? body.Inputs[input.Name].Leaves.Take(1);
    }

    private IEnumerable<Statement> Seed(Output output)
    {
        Value value = ValueOf(output);
        Expr first = value.Leaves.First();
        Ambient seed = output.IsInPlace
            ? Accumulator(output.Parameter!)
            : new(shape.NameFor(output.Name, "Adjoint"), first.Type);
        if (isJoint && shape.SweepsTakeCheck)
            yield return Compare(output, first);
        if (body.Program.HasEffects)
            yield return Runtime.Witness.Run(Ambient.Work, value is Flat ? Runtime.Span.Of(first) : first);
        bool mayHideSharing = method.Remembers && !isJoint && !output.IsInPlace && value is Flat;
        foreach (Variable argument in mayHideSharing ? body.Program.ArrayInputs : [])
            yield return Runtime.NoteIfShared.Run(Ambient.Work, first, argument);
        if (output.IsInPlace)
            yield return InReverse(value is Flat ? Runtime.Clear.Run(seed) : new Assign(seed, Lift.Zero));
        yield return value is Flat ? InReverse(Runtime.Seed.Run(first, seed)) : Paired.Seeding(first, seed);
    }

    /// <summary>
    /// Shows an output to the block's check. The JIT settles the condition without inlining anything, for which it may
    /// have no allowance left, and can then drop an output that is computed only for the check.
    /// </summary>
    private If Compare(Output output, Expr value)
    {
        var isChecked = new Ambient($"typeof({shape.CheckType}) != typeof({shape.NoCheckType})", IrType.Bool);
        Literal place = Literal.Of(signature.Outputs.IndexOf(output));
        Do compare = output.Type.IsScalar
            ? Runtime.Compare.Run(Check, place, value)
            : Runtime.CompareAll.Run(Check, place, Runtime.Span.Of(value));
        return new If(isChecked, [compare], []);
    }

    private IEnumerable<Statement> WriteBack(Parameter parameter)
    {
        if (parameter.RefKind is RefKind.Ref or RefKind.Out)
            return body.Outputs.Find(parameter.Name) is { } value
                ? [new Do(new Store(Given(parameter), Plainly(value)))]
                : [];
        if (parameter is not { IsOutput: true, Type.IsActive: true })
            return [];
        Expr destination = isJoint
            ? new Ambient(shape.NameFor(parameter.Name, "After"), IrType.Unnamed)
            : FlatArgument(parameter);
        Do copy = Runtime.CopyTo.Run(Runtime.Span.Of(CellsOf(parameter)), destination);
        return [isJoint ? new If(IsGradient, [copy], []) : copy];
    }

    private IEnumerable<Statement> DeclareResult()
    {
        if (signature.Result is { } result && (!isJoint || shape.HasGradient))
            yield return new Do(new Declaration(
                new Ambient(words.Local("output"), new GeneratedType(shape.ResultType(result))), Plainly(result, "")));
    }

    private Value ValueOf(Output output) => output.Parameter switch
    {
        null => body.Outputs[output.Path],
        { RefKind: RefKind.Ref or RefKind.Out } => body.Outputs[output.Name],
        _ => body.Inputs[output.Name],
    };

    private Expr Plainly(ResultType part, string path) => part.Elements.Count == 0
        ? Plainly(body.Outputs[path])
        : new TupleOf(
            [.. part.Elements.Select(element => Plainly(element, $"{path}.{Escape(element.Member)}"))], IrType.Unnamed);
}
