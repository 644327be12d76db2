using AdGenerator.Model;

namespace AdGenerator.Reading;

/// <summary>What a method does with an object, and whether its result may refer to that object.</summary>
internal readonly record struct Effect(Access Access, bool Returns = false);

/// <summary>What the common library methods, whose source we lack, do to their arguments.</summary>
internal static class LibraryEffects
{
    private static readonly HashSet<string> Destinations =
        ["destination", "destinationArray", "dst", "result", "target"];
    private static readonly HashSet<string> Views =
        ["AsSpan", "AsMemory", "Slice", "AsArray", "AsColumnMajorArray", "Dense", "GetPinnableReference"];
    private static readonly HashSet<string> Mutators =
        ["Clear", "Fill", "Sort", "Reverse", "Replace", "Resize", "Initialize", "CoerceZero"];
    private static readonly HashSet<string> Readers =
        ["String", "Console", "Debug", "Trace", "ArgumentNullException", "Object", "Vector", "Distance", "Polynomial"];

    /// <param name="method">The method called.</param>
    /// <param name="parameter">Where the object goes, or null if it is the receiver.</param>
    public static Effect Of(IMethodSymbol method, IParameterSymbol? parameter)
    {
        INamedTypeSymbol type = method.ContainingType;
        string space = type.ContainingNamespace?.ToDisplayString() ?? "";
        bool isMathNet = space.StartsWith("MathNet.Numerics.LinearAlgebra", StringComparison.Ordinal)
            || space == "MathNet.Numerics.Statistics";
        bool isCollection = space == "System"
            && type.Name is "Array" or "Span" or "Memory" or "MemoryExtensions" or "Buffer" or "ArraySegment";
        bool isLibrary = space.StartsWith("System", StringComparison.Ordinal)
            || space.StartsWith("MathNet", StringComparison.Ordinal);

        if (isLibrary
            && parameter is not null
            && (Destinations.Contains(parameter.Name)
                || method.Name is "CopyTo" or "TryCopyTo" && !IsSource(method, parameter)))
            return new Effect(Access.Written);
        if (!isMathNet && !isCollection)
            return isLibrary && Readers.Contains(type.Name) ? new Effect(Access.Read) : new Effect(Access.Unproven);
        if (Views.Contains(method.Name) || method.MethodKind == MethodKind.Constructor)
            return new Effect(Access.Read, Returns: true);
        bool isSubject = parameter is null || (method.IsStatic && (parameter.Ordinal == 0 || method.Name == "Sort"));
        return new Effect(isSubject && Mutates(method) ? Access.Written : Access.Read);
    }

    private static bool IsSource(IMethodSymbol method, IParameterSymbol parameter) =>
        method.IsExtensionMethod && parameter.Ordinal == 0;

    private static bool Mutates(IMethodSymbol method) =>
        Mutators.Contains(method.Name)
        || method.Name.EndsWith("Inplace", StringComparison.Ordinal)
        || (method.ReturnsVoid
            && (method.Name == "At"
                || ((string[])["Set", "Clear", "Permute"]).Any(
                    verb => method.Name.StartsWith(verb, StringComparison.Ordinal))));
}
