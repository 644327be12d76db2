using AdGenerator.Model;
using static AdGenerator.Emitting.Spelling;

namespace AdGenerator.Emitting;

/// <summary>
/// Writes the overload of a derivative that takes an array wherever the body tests one for null. The derivative itself
/// takes a span there, and C# makes the same span of <c>[]</c> as of null. The span of an empty array is another.
/// </summary>
internal sealed class ArrayOverloadEmitter(TaggedMethod method, BodySignature shape, Spelling spelling, CodeWriter code)
{
    public void Emit(string summary, string returnType, string name, IReadOnlyList<Declared> parameters, bool isGeneric)
    {
        if (!parameters.Any(IsTestedForNull))
            return;
        IEnumerable<string> declared = parameters.Select(parameter => AsArray(parameter).ToString());
        string[] head = shape.Head(summary, isPublic: true, returnType, name, declared, isGeneric);
        string call = $"{name}{(isGeneric ? $"<{shape.Number}>" : "")}({List(parameters.Select(Argument))});";
        code.Gap();
        code.Lines([head[0], spelling.Priority(1), .. head.Skip(1)]);
        code.Open();
        code.Line(returnType == "void" ? call : "return " + call);
        code.Close();
    }

    private bool IsTestedForNull(Declared declared) =>
        method.Signature.Parameters.Any(
            parameter => parameter.IsTestedForNull && Identifiers.Escape(parameter.Name) == declared.Name);

    private Declared AsArray(Declared parameter) =>
        IsTestedForNull(parameter) ? parameter with { Type = parameter.Element + "[]?" } : parameter;

    private string Argument(Declared parameter) =>
        IsTestedForNull(parameter) ? $"({parameter.Type}){parameter.Name}" : parameter.Modifier + parameter.Name;
}
