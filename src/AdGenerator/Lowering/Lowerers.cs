using AdGenerator.Reading;

namespace AdGenerator.Lowering;

/// <summary>
/// Makes the lowerers of one pass, and lets them call each other. Each is handed just the state that it may touch;
/// none of that state can be reached from here.
/// </summary>
internal sealed class Lowerers
{
    public Lowerers(IMethodSymbol method, LoweredBody output, Facts facts, EffectAnalysis effects)
    {
        Bodies bodies = output.Setting.Bodies;
        Visibility visibility = output.Setting.Visibility;
        var frames = new Frames(new Frame(method.Definition(), facts.Root, null));
        var code = new BlockBuilder(visibility, output.Setting.Tagged.Declaration()!);
        var shapes = new Shapes(bodies.Compilation, visibility, facts);
        var bindings = new Bindings(frames, facts, shapes, code);
        var loans = new Loans(code, facts);
        var assigner = new Assigner(code, shapes, loans, bindings, visibility);
        var arrays = new Arrays(code, shapes, loans);
        var omitted = new OmittedCalls(output.Directives);
        var reached = new ReachedState(bodies, effects, visibility);
        var recall = new Recall(code);
        var imports = new Imports(output.Setting, output.Directives);

        Entry = new EntryLowerer(output, code, frames, facts, shapes, bindings, assigner, arrays, loans, reached, this);
        Statements =
            new StatementLowerer(code, frames, facts, shapes, bindings, assigner, output.Findings, bodies, this);
        Loops = new LoopLowerer(code, frames, this);
        ForEach = new ForEachLowerer(code, frames, assigner, arrays, this);
        Enumerators = new EnumeratorLowerer(code, shapes, assigner, this);
        Switches = new SwitchLowerer(code, this);

        Expressions = new ExpressionLowerer(code, frames, shapes, loans, bindings, visibility, this);
        Operators = new OperatorLowerer(code, shapes, this);
        Conversions = new ConversionLowerer(code, shapes, arrays, bodies.Compilation, visibility, this);
        Choices = new ChoiceLowerer(code, frames, shapes, bindings, assigner, this);
        Patterns = new PatternLowerer(code, frames, shapes, assigner, arrays, effects, this);
        Places = new PlaceLowerer(code, frames, shapes, bindings, assigner, arrays, loans, this);
        Indexing = new IndexLowerer(code, shapes, arrays, this);
        References = new ReferenceLowerer(code, frames, shapes, bindings, this);
        Assignments = new AssignmentLowerer(code, shapes, this);
        Deconstructions = new DeconstructionLowerer(code, shapes, bodies, this);
        Collections = new CollectionLowerer(code, frames, shapes, assigner, arrays, effects, visibility, this);
        Objects = new ObjectLowerer(code, frames, shapes, bindings, assigner, bodies, visibility, this);

        CallSites = new CallSiteBuilder(code, frames, assigner, this);
        Calls = new CallLowerer(frames, shapes, bodies, visibility, omitted, this);
        Inliner = new Inliner(code, frames, facts, shapes, assigner, recall, bodies, this);
        Procedures =
            new ProcedureLowerer(output.Program, code, frames, facts, shapes, bindings, assigner, loans, bodies, this);
        PlainCalls = new PlainCallLowerer(output.Program, code, shapes, assigner, effects, recall, visibility, this);
        Rules = new RuleCallLowerer(
            output.Program, code, facts, shapes, bindings, assigner, loans, effects, reached, output.Setting);
        Math = new MathLowerer(output, code, shapes, this);
        ArrayMethods = new ArrayMethodLowerer(code, shapes, bindings, assigner, arrays, this);
        Queries = new QueryLowerer(code, shapes, assigner, arrays, effects, bodies.Compilation, this);

        Messages = new MessageLowerer(code, shapes, bindings, effects, bodies, this);
        Quoter = new Quoter(
            output.Program,
            code,
            shapes,
            bindings,
            effects,
            recall,
            new QuotingTools(bindings, frames, assigner, visibility, omitted, imports),
            this);
    }

    public EntryLowerer Entry { get; }

    public StatementLowerer Statements { get; }

    public LoopLowerer Loops { get; }

    public ForEachLowerer ForEach { get; }

    public EnumeratorLowerer Enumerators { get; }

    public SwitchLowerer Switches { get; }

    public ExpressionLowerer Expressions { get; }

    public OperatorLowerer Operators { get; }

    public ConversionLowerer Conversions { get; }

    public ChoiceLowerer Choices { get; }

    public PatternLowerer Patterns { get; }

    public PlaceLowerer Places { get; }

    public IndexLowerer Indexing { get; }

    public ReferenceLowerer References { get; }

    public AssignmentLowerer Assignments { get; }

    public DeconstructionLowerer Deconstructions { get; }

    public CollectionLowerer Collections { get; }

    public ObjectLowerer Objects { get; }

    public CallSiteBuilder CallSites { get; }

    public CallLowerer Calls { get; }

    public Inliner Inliner { get; }

    public ProcedureLowerer Procedures { get; }

    public PlainCallLowerer PlainCalls { get; }

    public RuleCallLowerer Rules { get; }

    public MathLowerer Math { get; }

    public ArrayMethodLowerer ArrayMethods { get; }

    public QueryLowerer Queries { get; }

    public MessageLowerer Messages { get; }

    public Quoter Quoter { get; }

    /// <inheritdoc cref="ExpressionLowerer.Lower"/>
    public Value Value(IOperation operation, bool wantActive = false) => Expressions.Lower(operation, wantActive);

    /// <summary>Lowers an expression that cannot be active, such as a condition.</summary>
    public Ir.Expr Plain(IOperation operation) => Value(operation).AsPlain(operation);
}
