using Kind = Microsoft.CodeAnalysis.OperationKind;

namespace AdGenerator.Tests.Language;

/// <summary>The kinds of operation that the body of a legal C# method cannot hold, each with the reason.</summary>
internal static class ImpossibleKinds
{
    private const string VisualBasic = "Only Visual Basic has it.";
    private const string FlowGraph = "Only a control flow graph has it.";
    private const string Erroneous = "Only code with a compile error has it.";

    public static readonly Dictionary<Kind, string> Reasons = new()
    {
        [Kind.Stop] = VisualBasic,
        [Kind.End] = VisualBasic,
        [Kind.RaiseEvent] = VisualBasic,
        [Kind.ReDim] = VisualBasic,
        [Kind.ReDimClause] = VisualBasic,
        [Kind.OmittedArgument] =
            "Only Visual Basic has it. In C# an omitted argument is an Argument with its default value.",
        [Kind.Parenthesized] = "Only Visual Basic has it. In C# parentheses leave no operation.",
        [Kind.FlowCapture] = FlowGraph,
        [Kind.FlowCaptureReference] = FlowGraph,
        [Kind.FlowAnonymousFunction] = FlowGraph,
        [Kind.IsNull] = FlowGraph,
        [Kind.CaughtException] = FlowGraph,
        [Kind.StaticLocalInitializationSemaphore] = FlowGraph,
        [Kind.Invalid] = Erroneous,
        [Kind.InterpolatedStringAppendInvalid] = Erroneous,
        // Naming an obsolete member in code would not compile.
        [Enum.Parse<Kind>("CollectionElementInitializer")] =
            "It is obsolete. Roslyn gives an Invocation of Add in its place.",
    };
}
