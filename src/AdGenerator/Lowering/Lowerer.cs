using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// Turns a method into IR. Helpers are inlined, structs are taken apart into their fields, and whatever no derivative
/// flows through stays the user's own C#. This file has the variables and assignments that the other parts build on.
/// </summary>
internal sealed partial class Lowerer
{
    private const int MostStatements = 20_000, DeepestNesting = 200;

    private readonly Bodies bodies;
    private readonly Knowledge knowledge;
    private readonly Effects effects;
    private readonly Program program;
    private readonly Vocabulary words;
    private readonly INamedTypeSymbol container;
    private readonly ITypeSymbol doubleType, intType, boolType;

    /// <summary>Copies of plain arrays that belong to someone else, and so must not be written.</summary>
    private readonly List<(Variable Copy, SyntaxNode At)> borrowed = [];
    private List<Statement> block = [];
    private Frame frame;
    private int statementCount;

    private Lowerer(IMethodSymbol method, INamedTypeSymbol container, Bodies bodies, Knowledge knowledge, Program program)
    {
        (this.container, this.bodies, this.knowledge, this.program, words, effects) = (container, bodies, knowledge, program, program.Words, new Effects(bodies));
        (doubleType, intType, boolType) = (Special(SpecialType.System_Double), Special(SpecialType.System_Int32), Special(SpecialType.System_Boolean));
        frame = new Frame(Definition(method), knowledge.Root, null);

        ITypeSymbol Special(SpecialType type) => bodies.Compilation.GetSpecialType(type);
    }

    private static IMethodSymbol Definition(IMethodSymbol method) => method.OriginalDefinition.PartialImplementationPart ?? method.OriginalDefinition;

    private static RefusalException Refuse(IOperation at, string message) => new(at.Syntax, message);

    private static bool IsConstant(Expr expression) => expression is Code { Purity: Purity.Pure } code && code.Parts.All(IsConstant);

    private void Emit(Statement statement)
    {
        statementCount++;
        block.Add(statement);
    }

    private List<Statement> Collect(Action lower, List<Statement>? into = null)
    {
        (List<Statement> outer, block) = (block, into ?? []);
        try
        {
            lower();
            return block;
        }
        finally
        {
            block = outer;
        }
    }

    private T In<T>(Frame other, Func<T> lower)
    {
        (Frame outer, frame) = (frame, other);
        try
        {
            return lower();
        }
        finally
        {
            frame = outer;
        }
    }

    private string TypeText(ITypeSymbol type, SyntaxNode at) =>
        type.Parts().Any(part => part.IsAnonymousType || part.TypeKind is TypeKind.Error or TypeKind.Pointer || !bodies.Compilation.IsSymbolAccessibleWithin(part, container))
            ? throw new RefusalException(at, $"The generated code cannot name the type '{type.Brief()}'. Use a type that '{container.Name}' can access")
            : type.Source();

    private string RowsType(ITypeSymbol jagged) => jagged.IsJagged() ? RowsType(jagged.ElementType()!) + "[]" : words.CellsType;

    /// <summary>New variables for a value of the type.</summary>
    private Value Declare(string name, ITypeSymbol type, bool isActive, SyntaxNode at)
    {
        if (!isActive || !type.CanBeActive())
            return new Plain(type, words.NewVariable(name, Kind.Plain, TypeText(type, at), type.IsRefLikeType));
        if (type.IsDouble())
            return new Real(type, words.NewVariable(name, Kind.Real, words.Number));
        if (type.IsJagged())
            return new Jagged(type, words.NewVariable(name, Kind.Rows, RowsType(type)));
        if (type.IsFlatArray())
        {
            string[] axes = type is IArrayTypeSymbol { Rank: 2 } ? ["Rows", "Columns"] : [];
            return new Flat(type, words.NewVariable(name, Kind.Cells, words.CellsType), [.. axes.Select(axis => (Expr)words.NewVariable(name + axis, Kind.Plain, "int"))]);
        }
        return new Aggregate(type, [.. type.Fields().Select(field => Declare(name + Capitalized(field.MemberName()), field.Type, isActive: true, at))]);

        static string Capitalized(string member) => member.TrimStart('_') is { Length: > 0 } word ? char.ToUpperInvariant(word[0]) + word[1..] : member;
    }

    private Expr Hold(Expr expression, string name = "t")
    {
        if (IsConstant(expression))
            return expression;
        Variable variable = words.NewVariable(name, expression);
        Emit(new Assign(variable, expression));
        return variable;
    }

    /// <summary>The value as it is now, whatever is assigned later.</summary>
    private T Hold<T>(T value, string name = "t") where T : Value => (T)value.Map(leaf => Hold(leaf, name));

    /// <summary>The same location, whatever happens later to what indexes it.</summary>
    private Value Pin(Value place) => place.Map(leaf => leaf is Read ? leaf : leaf.MapChildren(part => leaf is Element || part.Type == "int" ? Hold(part, "at") : part));

    /// <summary>Lowers something after earlier values, and first sets aside whichever of those its statements would change.</summary>
    private Value After(IList<Value> earlier, Func<Value> lower, bool earlierArePlaces = false)
    {
        Value? value = null;
        List<Statement> statements = Collect(() => value = lower()), all = [.. statements.All()];
        HashSet<Variable> written = [.. all.SelectMany(statement => statement.Writes)];
        for (int i = 0; i < earlier.Count && statements.Count > 0; i++)
            earlier[i] = earlier[i].Map(leaf => earlierArePlaces ? (leaf is Element ? leaf.MapChildren(Protect) : leaf) : Protect(leaf));
        block.AddRange(statements);
        return value!;

        Expr Protect(Expr expression) => expression.Variables.Any(written.Contains)
            || (expression.All.Any(part => part is Element) && all.Exists(statement => statement.WrittenCells.Any()))
            || (expression.Impurity == Purity.ReadsHeap && all.Exists(statement => statement.WritesHeap))
                ? Hold(expression)
                : expression;
    }

    private List<Value> LowerInOrder(IEnumerable<IOperation> operations, bool wantActive = false)
    {
        List<Value> values = [];
        foreach (IOperation operation in operations)
            values.Add(After(values, () => Lower(operation, wantActive)));
        return values;
    }

    private void Assign(Value place, Value value, IOperation at)
    {
        if (place is Plain && value is not Plain)
            return; // The caller has made the place active, so this pass will be run again.
        value = place is Plain ? value : Conform(place, value, at);
        // All parts are read before any is written, as in (a, b) = (b, a).
        if (value.Leaves.Skip(1).Any(leaf => leaf.All.Any(part => part is Element) ? place.Leaves.Any(target => target is Element) : leaf.Variables.Intersect(place.Leaves.SelectMany(target => target.Variables)).Any()))
            value = Hold(value);
        foreach ((Expr target, Expr source) in place.Leaves.Zip(value.Leaves, (target, source) => (target, source)))
        {
            Emit(target is Code location
                ? new Do(Code.Void("$ = $", location, source) with { Purity = Purity.Effects, Writes = [.. location.Parts.Take(1).OfType<Read>().Where(_ => location.Purity != Purity.ReadsHeap).Select(read => read.Variable)] })
                : new Assign(target, source));
        }
    }

    /// <summary>The value with active parts wherever the place has them.</summary>
    private Value Conform(Value place, Value value, IOperation at) => (place, value) switch
    {
        (Plain, _) => value,
        (_, Plain plain) => Conform(place, Promote(plain with { Type = place.Type }, at), at),
        (Aggregate target, Aggregate source) => new Aggregate(target.Type, [.. target.Members.Zip(source.Members, (a, b) => Conform(a, b, at))]),
        _ => value,
    };

    private Expr Number(Value value, IOperation at) => value switch
    {
        Real real => real.Expr,
        Plain plain => words.Lift(plain.Expr),
        _ => throw Unsupported(at),
    };

    private static Expr PlainExpr(Value value, IOperation at) => value is Plain plain ? plain.Expr : throw Unsupported(at);

    /// <summary>A constant in the form of an active value.</summary>
    private Value Promote(Plain value, IOperation at)
    {
        ITypeSymbol type = value.Type;
        if (type.IsDouble())
            return new Real(type, words.Lift(value.Expr));
        if (value.Expr is Code { Parts: [] } code && code.Text == $"default({code.Type})")
            return Default(type, at.Syntax);
        if (type.ElementType() is null)
        {
            Plain held = Hold(value);
            return type.CanBeActive() ? new Aggregate(type, [.. type.Fields().Select(field => Member(held, field, at))]) : value;
        }
        if (type.IsJagged() || !type.ElementType()!.IsBlittable())
            throw Refuse(at, $"This plain '{type.Brief()}' flows into an array that holds active values. Copy its elements in a loop");
        Expr array = Hold(value.Expr), numbers = type is IArrayTypeSymbol { Rank: 2 } ? Code.Of(Kind.Plain, "", $"{words.Op}.Flat($)", array) : array;
        Variable copy = words.NewVariable("constants", Kind.Cells, words.CellsType);
        Emit(new Assign(copy, words.Cells($"{words.Work}.Constants({(type.ElementType().IsDouble() ? "$" : $"{words.Op}.Fields<{type.ElementType()!.Source()}>($)")})", numbers) with { Purity = Purity.Once }));
        if (!IsFresh(at))
            borrowed.Add((copy, at.Syntax));
        return new Flat(type, copy, type is IArrayTypeSymbol { Rank: 2 } ? [Code.Int("#.GetLength(0)", array), Code.Int("#.GetLength(1)", array)] : []);

        static bool IsFresh(IOperation source) => source is IConversionOperation conversion ? IsFresh(conversion.Operand)
            : source is IArrayCreationOperation or ICollectionExpressionOperation or IArrayElementReferenceOperation { Indices: [{ Type.Name: "Range" }] }
                or IInvocationOperation { TargetMethod: { Name: "ToArray" or "Clone" or "ConvertAll", DeclaringSyntaxReferences.Length: 0 } };
    }

    private Value Default(ITypeSymbol type, SyntaxNode at) =>
        Declare("unset", type, isActive: true, at).Map(leaf => leaf.Kind == Kind.Real ? words.Zero : Code.Of(leaf.Kind, leaf.Type, $"default({leaf.Type})"));

    private bool IsActive(ISymbol symbol) => frame.OwnerOf(symbol) is { } owner && (owner.Values.TryGetValue(symbol, out Value? value) ? value is not Plain : owner.Path.Active.Contains(symbol));

    private Value ValueOf(ISymbol symbol, SyntaxNode at)
    {
        Frame owner = frame.OwnerOf(symbol) ?? throw new RefusalException(at, $"The generator cannot follow how '{symbol.Name}' gets here. Pass it as a parameter");
        ITypeSymbol type = symbol is ILocalSymbol local ? local.Type : ((IParameterSymbol)symbol).Type;
        return owner.Values.TryGetValue(symbol, out Value? value) ? value : owner.Values[symbol] = Declare(symbol.Name, type, owner.Path.Active.Contains(symbol), at);
    }

    /// <summary>Gives a local or parameter its first value, and makes it active if that is.</summary>
    private void Initialize(ISymbol symbol, Frame owner, Value value, IOperation at)
    {
        if (value is not Plain && owner.Path.Active.Add(symbol) && owner.Values.ContainsKey(symbol))
            knowledge.HasGrown = true;
        Assign(In(owner, () => ValueOf(symbol, at.Syntax)), value, at);
    }

    /// <summary>Makes the variable that holds a location active from the next pass on. False if no variable holds it.</summary>
    private bool Activate(IOperation? location)
    {
        if (location?.Type.CanBeActive() != true)
            return false;
        if (location is ILocalReferenceOperation or IParameterReferenceOperation or IDeclarationExpressionOperation && Effects.VariableIn(location) is { } symbol)
        {
            if (frame.OwnerOf(symbol) is not { } owner)
                return false;
            if (owner.Origins.TryGetValue(symbol, out Origin? origin))
                return In(origin.Frame, () => Activate(origin.Operation));
            knowledge.HasGrown |= owner.Path.Active.Add(symbol);
            return true;
        }
        return location switch
        {
            IInstanceReferenceOperation => frame.ThisOrigin is { } origin && In(origin.Frame, () => Activate(origin.Operation)),
            IMemberReferenceOperation member => Activate(member.Instance),
            IArrayElementReferenceOperation element => Activate(element.ArrayReference),
            IImplicitIndexerReferenceOperation indexer => Activate(indexer.Instance),
            IConversionOperation conversion => Activate(conversion.Operand),
            IConditionalOperation choice => Activate(choice.WhenTrue) & Activate(choice.WhenFalse),
            IInvocationOperation { TargetMethod.Name: "Slice" or "AsSpan" } call => Activate(call.Instance ?? call.Arguments[0].Value),
            _ => false,
        };
    }

    private static RefusalException Unsupported(IOperation at) =>
        Refuse(at, $"The generator cannot differentiate '{Shortened(at.Syntax)}'. Write it another way, or move it to a tagged method that has a rule");

    private static string Shortened(SyntaxNode syntax) => syntax.ToString().Split('\n')[0].Trim() is var line && line.Length > 60 ? line[..60] + "…" : line;
}
