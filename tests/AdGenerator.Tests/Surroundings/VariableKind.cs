namespace AdGenerator.Tests.Surroundings;

/// <summary>What a name in a random program stands for, and so where it may be used.</summary>
/// <param name="Name">How the grammar spells it.</param>
/// <param name="Reading">
/// A double that depends on all of the variable. Bodies return these, so no wrong write goes unseen.
/// </param>
/// <param name="IsActive">Whether it may hold an active value.</param>
/// <param name="IsCapturable">Whether a lambda may use it.</param>
internal sealed record VariableKind(string Name, Production? Reading, bool IsActive, bool IsCapturable)
{
    private static readonly Dictionary<string, VariableKind> All = new VariableKind[]
    {
        Plain("temp"),
        Plain("index"),
        Plain("fixedInt"),
        Plain("int", "@int % 7 * 0.125"),
        Plain("real", "@real"),
        Plain("ints", "(@ints[0] - @ints[1] + 2 * @ints[2] - 3 * @ints[3]) % 7"),
        Plain("reals", "@reals[0] - @reals[1] * @reals[2] + @reals[3]"),
        Plain("grid", "@grid[0, 1] % 7"),
        Plain("counter", "@counter.Count % 7"),
        Plain("counters", "(@counters[0].Count + 2 * @counters[1].Count) % 7"),
        Plain("plainTuple", "(@plainTuple.Counter.Count + 2 * @plainTuple.Tag) % 7"),
        Plain("dial"),
        Plain("maybeInt", "(@maybeInt ?? 9) % 7"),
        Plain("maybeReal", "@maybeReal.GetValueOrDefault()"),
        Plain("function"),
        Plain("action"),
        Plain("sequence"),
        Plain("intRef") with { IsCapturable = false },
        Plain("realRef") with { IsCapturable = false },
        Plain("counterRef") with { IsCapturable = false },
        Plain("inCounter") with { IsCapturable = false },
        Plain("inInt") with { IsCapturable = false },
        Plain("realSpan") with { IsCapturable = false },

        Active("sum"),
        Active("active", "Math.Sin(@active)"),
        Active("fixedActive"),
        Active("array", "@array[0] * @array[1] - @array[2] + 0.5 * @array[3]"),
        Active("view", "@view[1]"),
        Active("matrix", "@matrix[0, 0] * @matrix[1, 1] - @matrix[0, 1] + 0.5 * @matrix[1, 0]"),
        Active("rows", "@rows[0][1] - 0.5 * @rows[1][2]"),
        Active("vec", "@vec.X - 0.5 * @vec.Y"),
        Active("fixedVec"),
        Active("vecs", "@vecs[0].X * @vecs[1].Y - @vecs[0].Y + 0.5 * @vecs[1].X"),
        Active("body", "@body.Position.X * @body.Anchor.Y - @body.Position.Y + 0.5 * @body.Anchor.X"),
        Active("pair", "@pair.A - 0.5 * @pair.B"),
        Active("vecTuple", "@vecTuple.Vec.X * @vecTuple.Mass - @vecTuple.Vec.Y"),
        Active("point", "@point.X - 0.5 * @point.Y"),
        Active("maybePoint", "(@maybePoint is null ? 0.25 : @maybePoint.X)"),
        Active("activeRef", "0.25 * @activeRef") with { IsCapturable = false },
        Active("vecRef", "0.25 * @vecRef.X") with { IsCapturable = false },
        Active("inVec") with { IsCapturable = false },
        Active("span", "@span[0] - @span[1] * @span[2] + 0.5 * @span[3]") with { IsCapturable = false },
        Active("localFunction", "@localFunction(0.5)") with { IsCapturable = false },

        // The keywords of jumps are names in scope too. They may leave neither a lambda nor a try block.
        Active("jump") with { IsCapturable = false },
        Active("return") with { IsCapturable = false },

        // Static helpers. Their readings make sure that they are called.
        Plain("arrayHelper", "@arrayHelper(@Array, @Term, w)"),
        Plain("refHelper", "@refHelper(ref @ActivePlace, ref @IntPlace, w)"),
        Plain("inHelper", "@inHelper(@Term, in @IntPlace, w.Counter, w)"),
        Plain("vecHelper", "@vecHelper(new Vec(@Term, 0.5), @Term, w)"),
        Plain(
            "largeHelper",
            "@largeHelper(x, y, 0, w) * @largeHelper(x, x[1], 1, w) - @largeHelper(@Array, @Term, @Int, w)"),
        Plain("recursion", "@recursion(2, @Array, @Term, w)"),
    }.ToDictionary(kind => kind.Name);

    public static VariableKind Named(string name) => All[name];

    public bool IsAllowedUnder(Restriction restriction) => restriction switch
    {
        Restriction.Plain => !IsActive,
        Restriction.Inline => IsCapturable,
        Restriction.Captured => !IsActive && IsCapturable,
        _ => true,
    };

    private static VariableKind Plain(string name, string? reading = null) =>
        new(name, reading is null ? null : new Production("Reading", reading), IsActive: false, IsCapturable: true);

    private static VariableKind Active(string name, string? reading = null) =>
        Plain(name, reading) with { IsActive = true };
}
