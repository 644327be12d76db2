using System.Runtime.CompilerServices;
using AdGenerator.Model;

namespace AdGenerator.Reading;

/// <summary>Sorts the types of one compilation into active and passive.</summary>
internal sealed class TypeReader
{
    private static readonly ConditionalWeakTable<Compilation, TypeReader> Cache = new();
    private readonly Dictionary<ITypeSymbol, INamedTypeSymbol> registered = new(SymbolEqualityComparer.Default);

    private TypeReader(Compilation compilation)
    {
        IEnumerable<IAssemblySymbol> users = compilation.SourceModule.ReferencedAssemblySymbols
            .Where(assembly =>
                assembly.Modules.Any(
                    module => module.ReferencedAssemblies.Any(reference => reference.Name == "AdCore")));
        foreach (IAssemblySymbol assembly in users.Append(compilation.Assembly))
        {
            foreach (AttributeData attribute in assembly.GetAttributes()
                .Where(attribute => attribute.AttributeClass.Is("AdGen", "RegisterOverloadedTypeAttribute")))
            {
                var overloaded = attribute.ConstructorArguments.FirstOrDefault().Value as INamedTypeSymbol;
                if (overloaded is not null
                    && !compilation.IsSymbolAccessibleWithin(overloaded, compilation.Assembly)
                    && !assembly.SameAs(compilation.Assembly))
                    continue;
                if (Register(compilation, overloaded) is { } fault
                    && assembly.SameAs(compilation.Assembly)
                    && attribute.ApplicationSyntaxReference is { } syntax)
                    Findings.Add(new Finding(
                        Mistake.BadRegistration,
                        syntax.GetSyntax().GetLocation(),
                        $"'{overloaded?.Brief()}' cannot be registered: {fault}"));
            }
        }
    }

    public List<Finding> Findings { get; } = [];

    public static TypeReader Of(Compilation compilation) =>
        Cache.GetValue(compilation, static key => new TypeReader(key));

    public static TypeModel Passive(ITypeSymbol type)
    {
        string name = type.Source();
        if (type.IsSpanOf(out ITypeSymbol element, out _))
        {
            string stored = element is IArrayTypeSymbol ? Jagged(element) : element.Source() + "[]";
            return new TypeModel(Shape.Passive, name, name, stored, Keeping.CopyOfSpan) { Element = element.Source() };
        }
        bool mayBeArray = type.TypeKind is TypeKind.Array or TypeKind.Interface
            || type.IsMathNet("Vector")
            || type.IsMathNet("Matrix")
            || type is INamedTypeSymbol
            {
                Name: "List" or "ArraySegment" or "Memory" or "ReadOnlyMemory",
                TypeArguments: [{ SpecialType: SpecialType.System_Double }]
            };
        return new TypeModel(Shape.Passive, name, name, name, mayBeArray ? Keeping.Copy : Keeping.AsIs);

        // The outermost rank is written first.
        static string Jagged(ITypeSymbol element)
        {
            ITypeSymbol innermost = element.Parts().First(part => part is not IArrayTypeSymbol);
            return innermost.Source()
                + "[]"
                + string.Concat(element.Parts()
                    .TakeWhile(part => part is IArrayTypeSymbol)
                    .Select(part => $"[{new string(',', ((IArrayTypeSymbol)part).Rank - 1)}]"));
        }
    }

    public INamedTypeSymbol? OverloadedTypeOf(ITypeSymbol plain) =>
        registered.TryGetValue(plain, out INamedTypeSymbol? overloaded) ? overloaded : null;

    public TypeModel Read(ITypeSymbol type)
    {
        Shape shape = ShapeOf(type);
        if (shape == Shape.Passive)
            return Passive(type);
        string overloaded = shape switch
        {
            Shape.Scalar => TypeModel.AdScalar,
            Shape.Rectangular or Shape.MathNetMatrix => TypeModel.AdMatrix,
            Shape.Registered => registered[type].Source(),
            _ => TypeModel.AdVector,
        };
        bool isNullable = type is { IsReferenceType: true, NullableAnnotation: NullableAnnotation.Annotated };
        string stored = shape is Shape.Span or Shape.ReadOnlySpan
            ? "double[]"
            : type.WithNullableAnnotation(NullableAnnotation.None).Source();
        return new TypeModel(shape, type.Source(), isNullable ? overloaded + "?" : overloaded, stored);
    }

    private Shape ShapeOf(ITypeSymbol type) => type switch
    {
        { SpecialType: SpecialType.System_Double } => Shape.Scalar,
        IArrayTypeSymbol { ElementType.SpecialType: SpecialType.System_Double, Rank: var rank and <= 2 } =>
            rank == 1 ? Shape.Array : Shape.Rectangular,
        _
            when type.IsSpanOf(out ITypeSymbol element, out bool isReadOnly)
                && element.SpecialType == SpecialType.System_Double =>
            isReadOnly ? Shape.ReadOnlySpan : Shape.Span,
        INamedTypeSymbol { Name: "Vector", Arity: 1 } when type.IsMathNet("Vector") => Shape.MathNetVector,
        INamedTypeSymbol { Name: "Matrix", Arity: 1 } when type.IsMathNet("Matrix") => Shape.MathNetMatrix,
        _ => registered.ContainsKey(type) ? Shape.Registered : Shape.Passive,
    };

    /// <summary>Returns what is wrong, if anything.</summary>
    private string? Register(Compilation compilation, INamedTypeSymbol? overloaded)
    {
        if (overloaded is not { IsAbstract: false, IsUnboundGenericType: false }
            || overloaded.SelfAndBases()
                .FirstOrDefault(
                    type => type.Is("AdGen", "OverloadedType") && type.Arity == 1)?.TypeArguments[0] is not { } plain)
        {
            return "it must be a class that derives from OverloadedType<T>, and neither abstract nor an open generic type";
        }
        if (ShapeOf(plain) != Shape.Passive)
            return overloaded.SameAs(OverloadedTypeOf(plain))
                ? null
                : $"'{plain.Brief()}' already has an overloaded type";
        if (!overloaded.InstanceConstructors.Any(constructor =>
            constructor is { DeclaredAccessibility: Accessibility.Public, Parameters: [{ } only] }
                && only.Type.SameAs(plain)))
            return $"it needs the constructor 'public {overloaded.Name}({plain.Brief()} value)'";
        registered[plain] = overloaded;
        // C# has no user-defined conversions from an interface.
        return plain.TypeKind == TypeKind.Interface
            || compilation.ClassifyCommonConversion(plain, overloaded).IsImplicit
            ? null
            : $"it needs 'public static implicit operator {overloaded.Name}({plain.Brief()} value) => new(value);'";
    }
}
