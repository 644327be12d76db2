using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>The methods of .NET and MathNet that are known to change nothing, or nothing but an array.</summary>
internal static class LibraryPurity
{
    private static readonly HashSet<string> ValueTypes = Words(
        "Half Int128 UInt128 BigInteger Complex Vector2 Vector3 Vector4 Quaternion Matrix3x2 Matrix4x4 DateTime " +
            "DateTimeOffset DateOnly TimeOnly TimeSpan Index Range");

    private static readonly HashSet<string> FunctionClasses =
        Words("Math MathF BitOperations BitConverter Convert SpecialFunctions Trig Precision Combinatorics");
    private static readonly HashSet<string> Clocks = Words("get_Now get_UtcNow get_Today");
    private static readonly HashSet<string> Cheap = Words("Min Max Abs GetLength Slice AsSpan");
    private static readonly HashSet<string> Holders = Words("Nullable ValueTuple Tuple KeyValuePair");
    private static readonly HashSet<string> Blocks =
        Words("Array Span ReadOnlySpan Memory ReadOnlyMemory ArraySegment MemoryExtensions CollectionsMarshal");
    private static readonly HashSet<string> Collections =
        Words("List Dictionary HashSet Queue Stack SortedList ImmutableArray KeyCollection ValueCollection");

    private static readonly HashSet<string> Readers = Words(
        "get_Item get_Count get_Length get_LongLength get_Rank get_IsEmpty get_Span get_Keys get_Values GetLength " +
            "GetUpperBound GetLowerBound Slice AsSpan " +
            "AsMemory op_Implicit Peek Empty get_Empty");

    private static readonly HashSet<string> Copiers = Words(".ctor ToArray Clone GetEnumerator ConvertAll");
    private static readonly HashSet<string> Searches =
        Words("Contains ContainsKey TryGetValue IndexOf LastIndexOf BinarySearch SequenceEqual");
    private static readonly HashSet<string> Writers = Words("Fill Clear Copy CopyTo Reverse");

    /// <summary>The queries that call nothing of the user's but their delegates. The others compare elements.</summary>
    private static readonly HashSet<string> PlainQueries = Words(
        "Select Where Sum Average Count Any All Zip Take Skip TakeWhile SkipWhile First FirstOrDefault Last " +
            "LastOrDefault Single ElementAt ToArray ToList " +
            "Range Repeat Aggregate Reverse Concat Append Prepend Empty");

    /// <summary>Null if the method is not listed.</summary>
    /// <param name="method">The method.</param>
    /// <param name="arguments">
    /// Its arguments, if they are at hand. The effects of the lambdas among them are not included.
    /// </param>
    public static Effects? Of(IMethodSymbol method, IEnumerable<IArgumentOperation>? arguments)
    {
        if (!method.IsInLibrary("System") && !method.IsInLibrary("MathNet"))
            return null;
        Effects? listed = method.ContainingType.Name switch
        {
            _ when method.IsInLibrary("MathNet") => OfMathNet(method),
            "Enumerable" =>
                PlainQueries.Contains(method.Name) || method.TypeArguments.All(IsInert) ? Effects.Computes : null,
            "Object" => method.MethodKind == MethodKind.Constructor || method.Name is "ReferenceEquals" or "GetType"
                ? Effects.Costs
                : null,
            "Enumerator" => IsCollection(method.ContainingType.ContainingType) ? OfEnumerator(method) : null,
            "CharEnumerator" or "DefaultInterpolatedStringHandler" =>
                TakesInertValues(method) ? OfEnumerator(method) : null,
            var name when Holders.Contains(name) => OfHolder(method),
            var name when Blocks.Contains(name) || Collections.Contains(name) => OfCollection(method),
            _ when IsException(method.ContainingType) =>
                method.MethodKind == MethodKind.Constructor || IsGuard(method) ? Effects.Computes : null,
            _ => OfFunction(method),
        };
        bool writesArguments = method.Parameters.Any(parameter => parameter.RefKind is RefKind.Ref or RefKind.Out);
        return CallsOnlyWhatIsSeen(method, arguments)
            ? listed | (writesArguments ? Effects.WritesThroughReference : Effects.None)
            : null;
    }

    /// <summary>Whether it is a number, a string or the like, which no method can change.</summary>
    public static bool IsSimple(ITypeSymbol type) => type.TypeKind == TypeKind.Enum
        || type.SpecialType is >= SpecialType.System_Boolean and <= SpecialType.System_UIntPtr
        || (ValueTypes.Contains(type.Name) && type.IsInLibrary("System"));

    /// <summary>Whether a library can print, compare or hash it without running any of the user's code.</summary>
    public static bool IsInert(ITypeSymbol? type) => type switch
    {
        null => true,
        IArrayTypeSymbol array => IsInert(array.ElementType),
        INamedTypeSymbol { IsGenericType: true } named =>
            (Holders.Contains(named.Name) || Blocks.Contains(named.Name)) && named.IsInLibrary("System")
                && named.TypeArguments.All(IsInert),
        _ => IsSimple(type),
    };

    /// <summary>Whether making it or going through it runs none of the user's code.</summary>
    public static bool IsPlainCollection(ITypeSymbol? type) =>
        type is IArrayTypeSymbol or { SpecialType: SpecialType.System_String }
            || (type is not null
                && IsCollection(type)
                && (!HasKeys(type) || IsInert(((INamedTypeSymbol)type).TypeArguments[0])));

    /// <summary>Whether going through it runs no code but what is written in the operation.</summary>
    public static bool IsKnownSequence(IOperation source) => source switch
    {
        _ when IsPlainCollection(source.Type) => true,
        IConversionOperation { OperatorMethod: null } conversion => IsKnownSequence(conversion.Operand),
        ITranslatedQueryOperation query => IsKnownSequence(query.Operation),
        IInvocationOperation { TargetMethod.ContainingType.Name: "Enumerable" } call =>
            Of(call.TargetMethod, call.Arguments) is not null,
        _ => false,
    };

    private static HashSet<string> Words(string list) => [.. list.Split(' ')];

    private static bool IsCollection(ITypeSymbol? type) =>
        type is not null
            && (Blocks.Contains(type.Name) || Collections.Contains(type.Name))
            && type.IsInLibrary("System");

    private static bool HasKeys(ITypeSymbol type) => type.Name is "Dictionary" or "HashSet" or "SortedList";

    private static bool IsException(INamedTypeSymbol type) =>
        type.SelfAndBases().Any(candidate => candidate.Is("System", "Exception"));

    private static bool IsGuard(IMethodSymbol method) =>
        method.IsStatic
            && method.Name.StartsWith("ThrowIf", StringComparison.Ordinal)
            && method.TypeArguments.All(IsInert);

    private static bool TakesInertValues(IMethodSymbol method) =>
        method.Parameters.All(parameter => IsInert(parameter.Type));

    /// <summary>A delegate or a sequence may run anything, unless the call shows what it is.</summary>
    private static bool CallsOnlyWhatIsSeen(IMethodSymbol method, IEnumerable<IArgumentOperation>? arguments) =>
        method.OriginalDefinition.Parameters
            .Where(parameter => parameter.Type.TypeKind is TypeKind.Delegate or TypeKind.Interface)
            .All(parameter => IsSeen(ValueFor(parameter, arguments)));

    private static IOperation? ValueFor(IParameterSymbol parameter, IEnumerable<IArgumentOperation>? arguments) =>
        arguments?.FirstOrDefault(argument => argument.Parameter?.Ordinal == parameter.Ordinal)?.Value;

    private static bool IsSeen(IOperation? value) =>
        value is IDelegateCreationOperation { Target: IAnonymousFunctionOperation or IMethodReferenceOperation }
            || (value is not null && IsKnownSequence(value));

    private static Effects? OfFunction(IMethodSymbol method)
    {
        INamedTypeSymbol type = method.ContainingType;
        bool takesValues = method.Parameters.All(parameter =>
            IsSimple(parameter.Type) || (parameter.Type.Is("System", "ReadOnlySpan") && IsInert(parameter.Type)));
        bool holdsFunctions = IsSimple(type) || FunctionClasses.Contains(type.Name);
        if (!holdsFunctions || !takesValues || Clocks.Contains(method.Name))
            return null;
        if (method.MethodKind == MethodKind.PropertySet)
            return Effects.WritesThroughReference;
        bool isGetterOrOperator =
            method.MethodKind is MethodKind.PropertyGet or MethodKind.UserDefinedOperator or MethodKind.Conversion;
        bool isCheap = isGetterOrOperator || Cheap.Contains(method.Name);
        return isCheap ? Effects.None : Effects.Computes;
    }

    private static Effects? OfMathNet(IMethodSymbol method)
    {
        if (method.ContainingType.IsMathNet("Vector") || method.ContainingType.IsMathNet("Matrix"))
        {
            bool reads = method.Name is "get_Item" or "get_Count" or "get_RowCount" or "get_ColumnCount"
                || (method.Name == "At" && !method.ReturnsVoid);
            return reads ? Effects.Reads : null;
        }
        bool isDensity = method.IsStatic && method.Name is "PDF" or "PDFLn" or "PMF" or "PMFLn" or "CDF" or "InvCDF";
        return isDensity && method.ContainingType.IsIn("MathNet.Numerics.Distributions")
            ? Effects.Computes
            : OfFunction(method);
    }

    private static Effects? OfHolder(IMethodSymbol method) => method switch
    {
        { MethodKind: MethodKind.PropertyGet } or { Name: "GetValueOrDefault" } => Effects.None,
        { MethodKind: MethodKind.Constructor } or { Name: "Deconstruct" or "Create" } => Effects.Costs,
        _ => null,
    };

    private static Effects? OfCollection(IMethodSymbol method)
    {
        INamedTypeSymbol type = method.ContainingType;
        bool comparesInertValues = type.TypeArguments.Concat(method.TypeArguments).Take(1).All(IsInert);
        if (HasKeys(type) && !comparesInertValues && method.Name is "get_Item" or ".ctor")
            return null;
        if (Readers.Contains(method.Name))
        {
            bool needsOnlyShape = method.Name is "get_Length" or "get_IsEmpty" or "GetLength" or "Slice" or "AsSpan";
            return needsOnlyShape && type.Name != "List" ? Effects.None : Effects.Reads;
        }
        if (Copiers.Contains(method.Name) || (Searches.Contains(method.Name) && comparesInertValues))
            return Effects.Computes;
        bool writes = Writers.Contains(method.Name)
            || (method.Name == "Sort" && method.IsGenericMethod && comparesInertValues);
        return writes && Blocks.Contains(type.Name) ? Effects.Computes | Effects.WritesElements : null;
    }

    private static Effects OfEnumerator(IMethodSymbol method) =>
        method.MethodKind == MethodKind.PropertyGet ? Effects.Reads
        : method.ContainingType.IsValueType ? Effects.Computes | Effects.WritesThroughReference
        : Effects.Computes | Effects.WritesElements;
}
