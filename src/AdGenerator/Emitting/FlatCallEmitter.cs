using AdGenerator.Model;
using AdGenerator.Printing;
using AdGenerator.Reading;
using static AdGenerator.Emitting.Spelling;
using static AdGenerator.Model.Identifiers;

namespace AdGenerator.Emitting;

/// <summary>
/// Writes the method through which a block, which has each struct as a flat vector, calls the user's own method.
/// </summary>
internal sealed class FlatCallEmitter(
    TaggedMethod method, BodySignature shape, Vocabulary words, IReadOnlyDictionary<string, RecordType> records,
    Spelling spelling)
{
    private readonly Signature signature = method.Signature;
    private readonly List<string> before = [], after = [], last = [];

    public void Emit(CodeWriter code)
    {
        string call = $"{method.Target}({List([.. signature.Parameters.Select(Argument)])})";
        string resultType = shape.ResultType(signature.Result, "double");
        string summary = $"<c>{method.Name}</c> itself, with each struct as the vector of its fields.";
        string name = new BodyNames(method.Name).FlatCall;
        code.Gap();
        code.Lines(shape.Head(
            summary, isPublic: false, resultType, name, signature.Parameters.Select(Declare), isGeneric: false));
        code.Open();
        code.Lines(before);
        if (signature.Result is { } result)
        {
            string returned = shape.NameFor("real", "Result");
            string flat = shape.NameFor("flat", "Result");
            code.Line($"var {returned} = {call};");
            code.Line($"{resultType} {flat} = {Flattened(result, returned, "")};");
            last.Add($"return {flat};");
        }
        else
        {
            code.Line(call + ";");
        }
        code.Lines([.. after, .. last]);
        code.Close();
    }

    private string Declare(Parameter parameter)
    {
        string type = parameter.Type.Name;
        if (parameter.IsInput && records.ContainsKey(parameter.Name))
            type = parameter.IsOutput ? "global::System.Span<double>" : "global::System.ReadOnlySpan<double>";
        return $"{Modifier(BodySignature.RefKindOf(parameter))}{spelling.Type(type)} {Escape(parameter.Name)}";
    }

    private string Argument(Parameter parameter)
    {
        string name = Escape(parameter.Name);
        if (!records.TryGetValue(parameter.Name, out RecordType? record))
            return Modifier(parameter.RefKind) + name;

        string local = shape.NameFor(parameter.Name, "Struct");
        if (!parameter.IsInput)
        {
            after.Add($"{name} = {record.FlatCopy(local, words.Op)};");
            return $"out {record.Natural} {local}";
        }
        bool isRented = record is { IsMany: true, IsView: true };
        string value = isRented
            ? $"{RecordType.Helpers}.Rent<{record.Element}>({name})"
            : record.Rebuild(name, words.Op);
        before.Add($"{record.Natural} {local} = {value};");
        if (parameter.IsOutput)
        {
            string span = spelling.Type("global::System.ReadOnlySpan");
            after.Add($"(({span}<double>){record.Flatten(local, words.Op)}).CopyTo({name});");
        }
        if (isRented)
            last.Add($"{RecordType.Helpers}.Return({local});");
        bool isSpan = record.Type.IsRefLikeType;
        return isSpan ? $"({spelling.Type(record.Type.Source())}){local}" : Modifier(record.RefKind) + local;
    }

    private string Flattened(ResultType part, string value, string path)
    {
        if (part.Elements.Count > 0)
        {
            IEnumerable<string> elements =
                part.Elements.Select(element => Flattened(element, value, $"{path}.{Escape(element.Member)}"));
            return $"({List(elements)})";
        }
        if (records.TryGetValue(path, out RecordType? record))
            return record.FlatCopy(value + path, words.Op);
        return part.Type.IsSpan ? $"{value}{path}.ToArray()" : value + path;
    }
}
