using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>A value that patterns are matched against.</summary>
/// <param name="Value">It does not change meanwhile.</param>
/// <param name="Key">Says which part of the whole input it is, whatever type it has been narrowed to.</param>
/// <param name="Decision">What the patterns of the one switch or test have in common.</param>
internal sealed record Subject(Value Value, object Key, Decision Decision);

/// <summary>C# reads each member of its input once, however many patterns mention it.</summary>
/// <param name="Repeated">The members for which a second read might show.</param>
internal sealed record Decision(HashSet<ISymbol> Repeated)
{
    /// <summary>For each such member of each subject, whether it has been read, and its values.</summary>
    public Dictionary<object, (Variable IsRead, List<Value> Values)> Reads { get; } = [];
}

/// <summary>Lowers patterns to conditions, and gives their variables their values.</summary>
internal sealed class PatternLowerer(
    BlockBuilder code,
    Frames frames,
    Shapes shapes,
    Assigner assigner,
    Arrays arrays,
    EffectAnalysis effects,
    Lowerers lower)
{
    private static readonly Routine IsNaN = new(Host.Number, "IsNaN", IrType.Bool);

    public Expr Is(IIsPatternOperation test)
    {
        Expr matches = Literal.False;
        Decide(
            code.Hold(lower.Value(test.Value), "subject"),
            [test.Pattern],
            subject => matches = Matches(test.Pattern, subject));
        return matches;
    }

    /// <summary>
    /// Lowers something that matches an input against some patterns, which may have guards among them.
    /// </summary>
    public void Decide(Value input, IEnumerable<IOperation> tests, Action<Subject> lowerChoice)
    {
        IEnumerable<ISymbol> members = tests.Any(test => effects.Of(test).MayWrite())
            ? tests.SelectMany(test => test.Evaluated()).Select(MemberReadBy).OfType<ISymbol>()
            : [];
        var repeated = members.GroupBy(member => member, SymbolEqualityComparer.Default)
            .Where(reads => reads.Count() > 1)
            .Select(reads => reads.Key!);
        var decision = new Decision(new HashSet<ISymbol>(repeated, SymbolEqualityComparer.Default));
        List<Statement> statements = code.Collect(() => lowerChoice(new Subject(input, decision, decision)));
        foreach ((Variable isRead, _) in decision.Reads.Values)
            code.Emit(new Assign(isRead, Literal.False));
        code.Append(statements);
    }

    public Expr Matches(IPatternOperation pattern, Subject subject) => pattern switch
    {
        IDiscardPatternOperation => Literal.True,
        IConstantPatternOperation constant
            when constant.Value.IsNullLiteral() || IsComparable(subject.Value, constant.Value) =>
                IsEqual(subject.Value, constant.Value),
        IRelationalPatternOperation relation when IsComparable(subject.Value, relation.Value) =>
            OperatorLowerer.Compare(
                OperatorLowerer.Of(relation.OperatorKind, relation),
                subject.Value,
                lower.Value(relation.Value),
                pattern),
        INegatedPatternOperation negated => Matches(negated.Pattern, subject).Not(),
        IBinaryPatternOperation { OperatorKind: BinaryOperatorKind.And } both =>
            lower.Choices.AndAlso(
                Matches(both.LeftPattern, subject),
                () => Matches(both.RightPattern, Narrowed(subject, both.RightPattern.InputType, both))),
        IBinaryPatternOperation either =>
            lower.Choices.OrElse(Matches(either.LeftPattern, subject), () => Matches(either.RightPattern, subject)),
        ITypePatternOperation type => HasType(subject.Value, type.MatchedType, pattern),
        IDeclarationPatternOperation { MatchesNull: true } any => Named(any.DeclaredSymbol, subject, pattern),
        IDeclarationPatternOperation declared =>
            Typed(
                subject, declared.MatchedType!, pattern, narrowed => Named(declared.DeclaredSymbol, narrowed, pattern)),
        IRecursivePatternOperation { DeconstructSymbol: null or IMethodSymbol } parts =>
            Typed(subject, parts.MatchedType, pattern, narrowed => Parts(parts, narrowed)),
        IListPatternOperation list when subject.Value.Type.ElementType() is not null =>
            Typed(subject, subject.Value.Type, pattern, narrowed => Items(list, narrowed)),
        _ when subject.Value is Plain plain && lower.Quoter.CanQuote(pattern) => lower.Quoter.Pattern(plain, pattern),
        _ => throw Refusals.Unsupported(pattern),
    };

    /// <summary>Whether a value matches a constant.</summary>
    public Expr IsEqual(Value value, IOperation constant) => constant switch
    {
        _ when constant.IsNullLiteral() => value.IsNull(),
        { ConstantValue.Value: double.NaN } when value is Real real => IsNaN.Of(real.Expr),
        _ => OperatorLowerer.Compare(Operator.Equal, value, lower.Value(constant), constant),
    };

    public Expr HasType(Value value, ITypeSymbol type, IOperation at)
    {
        if (value.Type.WithoutNullable().SameAs(type))
            return value.IsNull().Not();
        Plain tested = shapes.Constant(null, type, at.Syntax);
        return new TypeTest(value.AsPlain(at), tested.Expr.Type);
    }

    private static ISymbol? MemberReadBy(IOperation node) => node switch
    {
        IPropertySubpatternOperation { Member: IMemberReferenceOperation reference } => reference.Member,
        _ => (node as IRecursivePatternOperation)?.DeconstructSymbol,
    };

    /// <summary>Whether an operator compares as the pattern does.</summary>
    private static bool IsComparable(Value value, IOperation constant) => value is Real
        || (value.Type.SameAs(constant.Type)
            && LibraryPurity.IsSimple(value.Type)
            && constant.ConstantValue.Value is not (double.NaN or float.NaN));

    private Subject Narrowed(Subject subject, ITypeSymbol type, IOperation at) =>
        subject with { Value = lower.Conversions.Convert(subject.Value, type, at) };

    private Expr Typed(Subject subject, ITypeSymbol type, IOperation at, Func<Subject, Expr> rest) =>
        lower.Choices.AndAlso(HasType(subject.Value, type, at), () => rest(Narrowed(subject, type, at)));

    private Literal Named(ISymbol? name, Subject subject, IOperation at)
    {
        if (name is ILocalSymbol)
            assigner.Initialize(name, frames.Current, subject.Value, at);
        return Literal.True;
    }

    private Expr All(IEnumerable<Func<Expr>> tests) => tests.Aggregate((Expr)Literal.True, lower.Choices.AndAlso);

    private Expr Parts(IRecursivePatternOperation pattern, Subject subject)
    {
        Named(pattern.DeclaredSymbol, subject, pattern);
        var method = pattern.DeconstructSymbol as IMethodSymbol;
        IReadOnlyList<Value> positions = pattern.DeconstructionSubpatterns.IsEmpty ? []
            : Once(subject, method, pattern, () => lower.Deconstructions.Parts(subject.Value, method, pattern));
        return All(
        [
            .. pattern.DeconstructionSubpatterns.Select((part, i) =>
                (Func<Expr>)(() => Matches(part, subject with { Value = positions[i], Key = (subject.Key, i) }))),
            .. pattern.PropertySubpatterns.Select(part => (Func<Expr>)(() => Property(part, subject))),
        ]);
    }

    private Expr Property(IPropertySubpatternOperation part, Subject subject)
    {
        ISymbol member = MemberReadBy(part) ?? throw Refusals.Unsupported(part);
        if (part.Pattern is IDiscardPatternOperation)
            return Literal.True;
        Value value = Once(subject, member, part, () => [lower.Places.Member(subject.Value, member, part)])[0];
        return Matches(part.Pattern, subject with { Value = value, Key = (subject.Key, member) });
    }

    /// <summary>Reads a member, unless an earlier pattern may have.</summary>
    private IReadOnlyList<Value> Once(Subject subject, ISymbol? member, IOperation at, Func<IReadOnlyList<Value>> read)
    {
        if (member is null || !subject.Decision.Repeated.Contains(member))
            return read();
        (List<Statement> statements, IReadOnlyList<Value> values) = code.Collect(read);
        (Variable isRead, List<Value> kept) = subject.Decision.Reads.GetOrAdd(
            (subject.Key, member),
            () =>
                (
                    new Variable("isRead", IrType.Bool),
                    [.. values.Select(value => shapes.Declare("member", value.Type, value is not Plain, at.Syntax))]));
        statements.AddRange(code.Collect(
            () => kept.Zip(values).ToList().ForEach(pair => assigner.Assign(pair.First, pair.Second, at))));
        code.Emit(new If(new Read(isRead).Not(), [.. statements, new Assign(isRead, Literal.True)], []));
        return kept;
    }

    private Expr Items(IListPatternOperation pattern, Subject subject)
    {
        Named(pattern.DeclaredSymbol, subject, pattern);
        Value array = code.Hold(subject.Value, "items");
        Expr count = arrays.Count(array);
        int slice = pattern.Patterns
            .ToList()
            .FindIndex(item => item is ISlicePatternOperation), length = pattern.Patterns.Length;
        Expr isLongEnough = slice < 0
            ? count.Compare(Operator.Equal, Literal.Of(length))
            : count.Compare(Operator.GreaterOrEqual, Literal.Of(length - 1));
        return All([() => isLongEnough, .. pattern.Patterns.Select((item, i) => (Func<Expr>)(() => Item(item, i)))]);

        Expr Item(IPatternOperation item, int place)
        {
            if (item is ISlicePatternOperation rest)
                return rest.Pattern is null
                    ? Literal.True
                    : Match(
                        rest.Pattern,
                        lower.Indexing.Range(array, Literal.Of(place), count.Add(place + 1 - length), rest));
            return Match(
                item, arrays.Read(array, slice >= 0 && place > slice ? count.Add(place - length) : Literal.Of(place)));

            Expr Match(IPatternOperation inner, Value value) =>
                Matches(inner, subject with { Value = value, Key = inner });
        }
    }
}
