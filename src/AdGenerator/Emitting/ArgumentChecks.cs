using AdGenerator.Ir;
using AdGenerator.Lowering;
using AdGenerator.Model;
using AdGenerator.Printing;
using static AdGenerator.Emitting.Spelling;
using static AdGenerator.Model.Identifiers;

namespace AdGenerator.Emitting;

/// <summary>
/// A body works on copies of its active arguments. These lines refuse the arguments for which that would show.
/// </summary>
internal sealed class ArgumentChecks(TaggedMethod method, LoweredBody body, BodySignature shape, Vocabulary words)
{
    private readonly IReadOnlyList<Parameter> parameters = method.Signature.Parameters;

    private List<Parameter> ActiveArrays => method.Signature.Inputs.FindAll(input => !input.Type.IsScalar);

    public IEnumerable<string> Lines() => [.. WrittenBesideConstants(), .. Compared(), .. VariablesInArrays()];

    private IEnumerable<string> WrittenBesideConstants() => shape.Conflicts
        .Where(pair => pair.Written.Type.IsActive != pair.Other.Type.IsActive)
        .Select(pair => shape.RequireApart(pair.Written, pair.Other) + ";");

    /// <summary>Two arguments of which one is written share their cells, and so compare as they should.</summary>
    private IEnumerable<string> Compared() =>
        from pair in body.Program.ComparesArrays ? ActiveArrays.Pairs() : []
        where !pair.First.IsOutput && !pair.Second.IsOutput
        select $"{words.Op}.RequireDistinct<{words.Number}>"
            + $"({Flat(pair.First)}, {Flat(pair.Second)}, {Which(pair.First, pair.Second)});";

    private IEnumerable<string> VariablesInArrays()
    {
        foreach (Parameter variable in parameters.Where(
            parameter => parameter is { RefKind: RefKind.Ref or RefKind.Out, Type.Name: "double" }))
        {
            List<Parameter> arrays =
            [
                .. parameters.Where(
                    array => BodySignature.IsArray(array) && (array.Type.IsActive || variable.Type.IsActive))
            ];
            string name = Escape(variable.Name), type = shape.Element(variable);
            if (arrays.Count > 0 && !variable.IsInput)
                yield return $"global::System.Runtime.CompilerServices.Unsafe.SkipInit(out {name});";
            foreach (Parameter array in arrays)
            {
                string check = $"{words.Op}.RequireApart<{type}, {shape.Element(array)}>";
                yield return $"{check}(new(in {name}), {shape.AsSpan(array)}, {Which(variable, array)});";
            }
        }
    }

    private string Flat(Parameter array) => shape.Flat(array.Type, Escape(array.Name));

    private string Which(Parameter first, Parameter second) =>
        Quote($"'{first.Name}' and '{second.Name}' of {method.Name}");
}
