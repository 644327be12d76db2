using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>What cannot be differentiated, and where.</summary>
internal sealed class RefusalException(SyntaxNode at, string message) : Exception(message)
{
    public RefusalException(IOperation at, string message)
        : this(at.Syntax, message)
    {
    }

    public Finding Finding { get; } = new(Mistake.NotDifferentiable, at.GetLocation(), message);
}

/// <summary>The refusals that several lowerers make.</summary>
internal static class Refusals
{
    private const int LongestQuotation = 60;

    public static string Shortened(SyntaxNode syntax) =>
        syntax.ToString().Split('\n')[0].Trim() is var line && line.Length > LongestQuotation
            ? line[..LongestQuotation] + "…"
            : line;

    /// <summary>
    /// A fault of the generator. Only those who work on it, and so have it verify its IR, are shown the exception.
    /// </summary>
    public static Finding Failure(IOperation at, Exception exception)
    {
        Finding finding = Unsupported(at).Finding;
        bool isVerifying = at.Syntax.SyntaxTree.Options.PreprocessorSymbolNames.Contains("ADGEN_VERIFY_IR");
        return isVerifying ? finding with { Message = $"{finding.Message}. {exception}" } : finding;
    }

    public static RefusalException Unsupported(IOperation at) =>
        new(
            at,
            $"The generator cannot differentiate '{Shortened(at.Syntax)}'. " +
                "Write it another way, or move it to a tagged method that has a rule");

    public static RefusalException Unnameable(ITypeSymbol type, INamedTypeSymbol container, SyntaxNode at) =>
        new(at, type switch
        {
            _ when type.Parts().Any(part => part.TypeKind is TypeKind.Pointer or TypeKind.FunctionPointer) =>
                "A differentiated body cannot hold a pointer. " +
                    "Move the unsafe code to a method that takes no active value",
            _ when type.Parts().Any(part => part.IsAnonymousType) =>
                "The generated code cannot name an anonymous type, and so cannot keep it in a variable. " +
                    "Use a tuple or a record",
            _ => $"The generated code cannot name the type '{type.Brief()}'. " +
                $"Use a type that '{container.Name}' can access from any file",
        });

    public static RefusalException Unreachable(ISymbol member, INamedTypeSymbol container, SyntaxNode at) =>
        new(
            at,
            $"The generated code cannot reach '{member.ContainingType.Name}.{member.Name}' from '{container.Name}'. " +
                "Make it internal");

    /// <summary>An active value is an operand of something that has no derivative.</summary>
    public static RefusalException Escapes(IOperation value, IOperation into) => new(value, into switch
    {
        IInvocationOperation { TargetMethod.MethodKind: MethodKind.DelegateInvoke } =>
            "An active value is passed to a delegate, which the generator cannot see into. " +
                "Call a method directly, or write a rule",
        IInvocationOperation { TargetMethod: { Name: "Select" or "Zip", ContainingType.Name: "Enumerable" } } =>
            "A query over active values must be carried out where it is written. " +
                "End it with ToArray, Sum, Min, Max or Average",
        IInvocationOperation call =>
            $"An active value is passed to '{call.TargetMethod.Name}', which the generator cannot see into. " +
                "Write it out with loops and a struct or an array, " +
                "call it from a tagged method that has a rule, or mark the input [Constant]",
        IObjectCreationOperation or ICollectionExpressionOperation or IArrayCreationOperation or IWithOperation =>
            CannotHold(into.Type!),
        _ => $"An active value is used in '{Shortened(into.Syntax)}', which the generator cannot differentiate. " +
            "Write it another way, or mark the input [Constant]",
    });

    /// <summary>An active value is stored where it cannot be followed.</summary>
    public static RefusalException Stored(IOperation target)
    {
        for (IOperation? part = target; part is not null; part = Owner(part))
        {
            if (part is ILocalReferenceOperation { Local.IsRef: false } && part.Type is { } type && !type.CanBeActive())
                return new(target, CannotHold(type));
        }
        return new(
            target,
            $"An active value is stored in '{Shortened(target.Syntax)}', " +
                "which outlives the call and has no derivative. " +
                "Return it or use an out parameter, or keep it in a local array");

        static IOperation? Owner(IOperation part) => part switch
        {
            IDeclarationExpressionOperation declaration => declaration.Expression,
            IArrayElementReferenceOperation element => element.ArrayReference,
            IInlineArrayAccessOperation element => element.Instance,
            _ => (part as IMemberReferenceOperation)?.Instance,
        };
    }

    public static string CannotHold(ITypeSymbol type) => type switch
    {
        _ when !type.WithoutNullable().SameAs(type) =>
            $"An active value is stored in a '{type.Brief()}', and a nullable value has no derivative. " +
                $"Use a '{type.WithoutNullable().Brief()}' with a flag beside it",
        IArrayTypeSymbol => $"A '{type.Brief()}' cannot hold active values. " +
            "An array can if it has one or two dimensions and its elements are doubles " +
            "or structs of nothing else, or if it is a jagged array of such rows with one dimension",
        _ => $"An active value is stored in a '{type.Brief()}', which is not a struct, " +
            "tuple or immutable record of this project. " +
            "Use one of those, or an array",
    };
}
