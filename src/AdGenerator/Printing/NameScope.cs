using AdGenerator.Ir;
using AdGenerator.Model;
using Microsoft.CodeAnalysis.CSharp;

namespace AdGenerator.Printing;

/// <summary>Names the variables of one function. A name is free again once its variable's block has ended.</summary>
internal sealed class NameScope(Vocabulary words)
{
    private readonly Dictionary<Variable, string> variables = [];
    private readonly Dictionary<string, string> innerNames = [];
    private readonly HashSet<string> inUse = [];

    /// <summary>For each name, the number below which none is free.</summary>
    private readonly Dictionary<string, int> firstFree = [];

    public string this[Variable variable] => variables.Find(variable) ?? Declare(variable);

    public string this[InnerName inner] =>
        innerNames.GetOrAdd(inner.Name, () => inner.Name == "_" ? "_" : Take(inner.Name, null));

    /// <summary>Sets aside the names that some statements need besides their variables'.</summary>
    public void Reserve(IEnumerable<Expr> parts)
    {
        foreach (Expr part in parts)
        {
            _ = part switch
            {
                Ambient ambient => words.NameOf(ambient),
                Declaration declaration => words.NameOf(declaration.Name),
                LocalCall call => words.NameOf(call.Function),
                InnerName inner => this[inner],
                _ => null,
            };
            if (part is Opaque opaque)
                Reserve(opaque.Source.All);
        }
    }

    public string Declare(Variable variable) =>
        variables[variable] = variable.HasExactName
            ? Identifiers.Escape(variable.Name)
            : Take(variable.Name, variable.LongName);

    /// <summary>Gives a variable the name, and so the place, of one that is no longer needed.</summary>
    public void Reuse(Variable variable, Variable finished) => variables[variable] = variables[finished];

    public void Release(Variable variable)
    {
        inUse.Remove(variables[variable].TrimStart('@'));
        firstFree.Remove(variable.Name);
    }

    private string Take(string wanted, string? second)
    {
        wanted = SyntaxFacts.IsValidIdentifier(wanted) && wanted != "_" ? wanted : "value";
        if (TryTake(wanted))
            return Identifiers.Escape(wanted);
        if (second is not null && SyntaxFacts.IsValidIdentifier(second) && TryTake(second))
            return second;
        int number = firstFree.TryGetValue(wanted, out int first) ? first : 2;
        while (!TryTake(wanted + number))
            number++;
        firstFree[wanted] = number + 1;
        return wanted + number;
    }

    private bool TryTake(string name) => !words.Names.IsTaken(name) && inUse.Add(name);
}
