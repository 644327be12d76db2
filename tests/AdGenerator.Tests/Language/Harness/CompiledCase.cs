using System.Globalization;
using System.Reflection;

namespace AdGenerator.Tests.Language;

/// <summary>One case's share of a <see cref="Batch"/>.</summary>
/// <param name="Case">The case.</param>
/// <param name="Model">The semantic model of the user's file.</param>
/// <param name="Findings">The errors that our analyzer reports.</param>
/// <param name="Problems">The compiler's errors, and its warnings about generated code.</param>
/// <param name="Assembly">
/// Holds F if the user's file is legal, and the derivatives too if there are no problems.
/// </param>
internal sealed record CompiledCase(
    Case Case, SemanticModel Model, Diagnostic[] Findings, Diagnostic[] Problems, Assembly Assembly)
{
    public SyntaxTree UserFile => Model.SyntaxTree;

    public static void AssertNone(IEnumerable<Diagnostic> diagnostics, string complaint)
    {
        string[] lines = [.. diagnostics.Select(Describe).Distinct().Take(8)];
        if (lines.Length > 0)
            Assert.Fail($"{complaint}\n{string.Join('\n', lines)}");
    }

    public void AssertLegal() =>
        AssertNone(Problems.Where(problem => problem.Location.SourceTree == UserFile), "The case is not legal C#.");

    public T Method<T>(string type, string name)
        where T : Delegate => Assembly.GetType($"{Case.Namespace}.{type}", throwOnError: true)!
        .GetMethod(
            name,
            typeof(T).GetMethod("Invoke")!.GetParameters().Select(parameter => parameter.ParameterType).ToArray())!
        .CreateDelegate<T>();

    private static string Describe(Diagnostic diagnostic)
    {
        string message = $"{diagnostic.Id}: {diagnostic.GetMessage(CultureInfo.InvariantCulture)}";
        if (diagnostic.Location.SourceTree is not { } tree)
            return message;

        // The unmapped position: #line would lead to the user's line, where the generated one is at fault.
        int line = diagnostic.Location.GetLineSpan().StartLinePosition.Line;
        return $"{Path.GetFileName(tree.FilePath)}({line + 1}): {message}\n    {tree.GetText().Lines[line].ToString().Trim()}";
    }
}
