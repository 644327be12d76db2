using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdGenerator.Lowering;

/// <summary>The fields that a method's source, with all that it calls, can read.</summary>
internal sealed class ReachedState(Bodies bodies, EffectAnalysis effects, Visibility visibility)
{
    private const int LongestPath = 3;
    private const int MostArrays = 64;

    /// <summary>Whether a tagged method or its rules may read static state, which their caller could change.</summary>
    public bool MayReadStatics(IMethodSymbol tagged)
    {
        if (bodies.Of(tagged) is null
            || tagged.Tag()?.ApplicationSyntaxReference?.GetSyntax() is not AttributeSyntax tag)
            return true;
        SemanticModel model = bodies.ModelFor(tag.SyntaxTree);
        IEnumerable<IMethodSymbol> rules =
            RuleReader.References(tag, model).SelectMany(rule => RuleReader.Candidates(rule, tagged, model));
        return effects.Reachable(rules.Prepend(tagged)).Any(scan =>
            scan.Effects.HasAny(Effects.Unknown | Effects.CallsUnknownFunction) || scan.Fields.Exists(CanChange));

        static bool CanChange(IFieldSymbol field) =>
            field.IsStatic && (!field.IsReadOnly || WriteFinder.CanAlias(field.Type));
    }

    /// <summary>The arrays of doubles that a method can reach through the fields that it mentions.</summary>
    /// <param name="method">The method.</param>
    /// <param name="roots">Its receiver and its plain parameters, with their names.</param>
    public IEnumerable<ConstantArray> ArraysOf(IMethodSymbol method, IEnumerable<(Plain Value, string Name)> roots)
    {
        List<IFieldSymbol> fields =
        [
            .. effects.Reachable([method])
                .SelectMany(scan => scan.Fields)
                .Distinct<IFieldSymbol>(SymbolEqualityComparer.Default)
        ];
        IEnumerable<(Plain Value, string Name)> statics = fields
            .Where(field =>
                field is { IsStatic: true, IsConst: false } && IsClosed(field) && visibility.CanReach(field, null))
            .Select(field => (new Plain(field.Type, new FieldAccess(null, field)), field.MemberName()));
        return roots.Concat(statics)
            .SelectMany(root => Within(root.Value, Literal.True, root.Name, 0))
            .Take(MostArrays);

        IEnumerable<ConstantArray> Within(Plain value, Expr exists, string name, int depth)
        {
            if (IsArrayOfDoubles(value.Type))
                return [new ConstantArray(value.Expr, exists, name)];
            Expr isThere = value.Expr is This ? exists : exists.AndAlso(value.IsNull().Not());
            return fields.Where(field => depth < LongestPath && IsMemberOf(field, value)).SelectMany(field =>
                Within(
                    new Plain(field.Type, new FieldAccess(value.Expr, field)),
                    isThere,
                    $"{name}.{field.MemberName()}",
                    depth + 1));
        }
    }

    /// <summary>
    /// A field of a generic type that a generic helper mentions may have type parameters that mean nothing here.
    /// </summary>
    private static bool IsClosed(IFieldSymbol field) =>
        !field.ContainingType.Parts().Any(part => part is ITypeParameterSymbol);

    private static bool IsArrayOfDoubles(ITypeSymbol type) =>
        type is IArrayTypeSymbol { Rank: <= 2, ElementType.SpecialType: SpecialType.System_Double }
            or IArrayTypeSymbol
        {
            Rank: 1,
            ElementType: IArrayTypeSymbol { Rank: 1, ElementType.SpecialType: SpecialType.System_Double },
        };

    private bool IsMemberOf(IFieldSymbol field, Plain owner) => field is { IsStatic: false, RefKind: RefKind.None }
        && (owner.Type as INamedTypeSymbol).SelfAndBases().Any(field.ContainingType.SameAs)
        && WriteFinder.CanAlias(field.Type)
        && visibility.CanReach(field, owner.Type);
}
