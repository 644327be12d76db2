using AdGenerator.Ir;
using AdGenerator.Model;
using AdGenerator.Reading;

namespace AdGenerator.Printing;

/// <summary>The names that all the functions of one differentiated body share.</summary>
internal sealed class Vocabulary
{
    private readonly bool allowsShortNames;
    private readonly Dictionary<object, string> given = [];
    private readonly Dictionary<LocalFunction, string> functions = [];

    public Vocabulary(IEnumerable<string> taken, bool allowsShortNames)
    {
        this.allowsShortNames = allowsShortNames;
        Names = new Identifiers([.. taken, .. Identifiers.ShortTypeNames.Select(type => type.Name)]);
        Number = Names.New("T");
        Work = NameOf(Ambient.Work);
    }

    public Identifiers Names { get; }

    /// <summary>The type parameter.</summary>
    public string Number { get; }

    /// <summary>The workspace.</summary>
    public string Work { get; }

    public string Op => Service("Op");

    public string NoInlining => $"[{Compiler("MethodImpl")}({Compiler("MethodImplOptions")}.NoInlining)]";

    /// <summary>A type of the runtime's support for generated code.</summary>
    public string Service(string type) => Qualified("AdGen.CompilerServices", type);

    /// <summary>Such a type, on the number type.</summary>
    public string Support(string generic) => $"{Service(generic)}<{Number}>";

    public string NameOf(Ambient ambient) => ambient.IsExact ? ambient.Name : Local(ambient.Name);

    public string NameOf(LocalFunction function) =>
        function.HasExactName ? function.Name : functions.GetOrAdd(function, () =>
        {
            int namesakes = functions.Keys.Count(other => other.Name == function.Name);
            return given.GetOrAdd((function.Name, namesakes), () => Names.New(function.Name));
        });

    /// <summary>Frees the names of a method's local functions for those of the next.</summary>
    public void EndMethod() => functions.Clear();

    /// <summary>A name for something of which each function has one, the same each time.</summary>
    public string Local(string wanted) => given.GetOrAdd(wanted, () => Names.New(wanted));

    public string Type(IrType type) => type switch
    {
        KeywordType keyword => keyword.Keyword,
        NumberType => Number,
        RuntimeType runtime => Qualified(runtime.Namespace, runtime.Name) + (runtime.IsGeneric ? $"<{Number}>" : ""),
        RowsType rows => Type(rows.Row) + "[]",
        TupleType tuple => $"({string.Join(", ", tuple.Elements.Select(Type))})",
        GeneratedType generated => generated.Source,
        _ => ((UserType)type).Symbol.Source(),
    };

    private string Compiler(string type) => Qualified("System.Runtime.CompilerServices", type);

    private string Qualified(string space, string type)
    {
        bool isImported = space is "System" or "System.Runtime.CompilerServices" or "AdGen.CompilerServices";
        return allowsShortNames && isImported ? type : $"global::{space}.{type}";
    }
}
