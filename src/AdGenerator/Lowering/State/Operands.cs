using AdGenerator.Ir;

namespace AdGenerator.Lowering;

/// <summary>
/// Values that C# evaluates from left to right. An expression normally waits until it is used; before the statements of
/// a later operand, each earlier one that those could change, or overtake with an exception, is set aside.
/// </summary>
internal sealed class Operands(BlockBuilder code)
{
    private readonly List<Value> values = [];
    private readonly List<(int Index, Usage Usage)> waiting = [];

    private enum Usage
    {
        Value,

        /// <summary>A location that C# checks only when it stores to it.</summary>
        Target,

        /// <summary>A location whose address C# takes at once.</summary>
        Address,
    }

    public IReadOnlyList<Value> Values => values;

    public Value this[int index] => values[index];

    public static List<Value> InOrder<T>(BlockBuilder code, IEnumerable<T> items, Func<T, Value> lower)
    {
        var operands = new Operands(code);
        foreach (T item in items)
            operands.Add(() => lower(item));
        return operands.values;
    }

    public Operands Add(Func<Value> lower) => Add(After(lower), Usage.Value);

    /// <summary>Adds a location that is passed by reference.</summary>
    public Operands AddAddress(Func<Value> locate) => Add(After(locate), Usage.Address);

    /// <summary>Adds the target of an assignment.</summary>
    public Operands AddTarget(Value place, bool isCheckedEarly) =>
        Add(place, isCheckedEarly ? Usage.Address : Usage.Target);

    /// <summary>Lowers something that comes after the operands so far.</summary>
    public T After<T>(Func<T> lower)
    {
        if (waiting.Count == 0)
            return lower();
        (List<Statement> statements, T result) = code.Collect(lower);
        if (statements.Count > 0)
        {
            var later = new Interference(statements);
            foreach ((int index, Usage usage) in waiting)
                values[index] = usage == Usage.Value
                    ? values[index].Map(leaf => Protect(leaf, later))
                    : Protect(values[index], usage, later);
            waiting.RemoveAll(entry => values[entry.Index].Leaves.All(code.IsSettled));
        }
        code.Append(statements);
        return result;
    }

    private Operands Add(Value value, Usage usage)
    {
        waiting.Add((values.Count, usage));
        values.Add(value);
        return this;
    }

    private Expr Protect(Expr value, Interference later)
    {
        if (later.Changes(value))
            return code.Hold(value);
        if (!later.Overtakes(value))
            return value;
        // An element is read again, so that "a[i] += f()" still looks like an addition to it.
        Expr held = code.Hold(value, value is Element ? "unused" : "value");
        return value is Element ? value : held;
    }

    private Value Protect(Value place, Usage usage, Interference later)
    {
        place = place.Map(leaf => Locations.MapOperands(leaf, operand => Protect(operand, later)));
        if (usage == Usage.Address && place.Leaves.FirstOrDefault(later.Overtakes) is { } first)
            code.Hold(first, "unused");
        return place;
    }

    /// <summary>What some statements can do to an expression that was to be evaluated before them.</summary>
    private sealed class Interference
    {
        private readonly HashSet<Variable> written;
        private readonly bool writesCells;
        private readonly bool writesHeap;
        private readonly Hazards hazards;

        public Interference(List<Statement> statements)
        {
            List<Statement> all = statements.All();
            written = [.. all.SelectMany(statement => statement.Writes)];
            writesCells = all.Exists(statement => statement.WrittenCells.Any());
            writesHeap = all.Exists(statement => statement.WritesHeap);
            hazards = all.Aggregate(Hazards.None, (sum, statement) => sum | statement.Hazards);
        }

        public bool Changes(Expr value) => value is not Opaque { IsLambda: true }
            && (value.Variables.Any(written.Contains)
                || (writesCells && value.ReadsElements)
                || (writesHeap && value.Impurity == Purity.ReadsHeap));

        /// <summary>
        /// Whether it would show if the statements ran before the value threw. Two exceptions of one kind cannot be
        /// told apart.
        /// </summary>
        public bool Overtakes(Expr value) => value.CanThrow && (writesHeap || MayThrowDifferently(value));

        private bool MayThrowDifferently(Expr value) =>
            hazards != Hazards.None && (hazards | value.Hazards) is not (Hazards.Access or Hazards.Arithmetic);
    }
}
