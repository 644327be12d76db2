namespace AdGen;

/// <summary>The working tape of an async flow, how often its annotation is paused there, and the scope around it.</summary>
internal sealed class Scope(Tape? tape, int pauses, Scope? outer)
{
    private static readonly AsyncLocal<Scope?> Flow = new(change => ThreadContext.Current.Mirror(change.CurrentValue));

    public Tape? Tape { get; } = tape;

    public int Pauses { get; } = pauses;

    public Scope? Outer { get; } = outer;

    public static Scope? Current
    {
        get => Live(Flow.Value);
        private set => Flow.Value = value;
    }

    /// <summary>Skips tapes that were disposed out of order, or from another flow.</summary>
    public static Scope? Live(Scope? scope)
    {
        while (scope?.Tape is { Recording: null })
            scope = scope.Outer;
        return scope;
    }

    /// <summary>The working or enclosing tape that holds the given recording.</summary>
    public static Tape Find(int recordingId)
    {
        for (Scope? scope = Current; scope is not null; scope = scope.Outer)
        {
            if (scope.Tape?.Recording?.Id == recordingId)
                return scope.Tape;
        }
        throw Errors.ForeignVariable();
    }

    public static void Enter(Tape tape) => Current = new Scope(tape, 0, Current);

    public static void Leave(Tape tape) => Current = Replace(Current, tape, scope => scope.Outer);

    public static void DropDisposed() => Flow.Value = Live(Flow.Value);

    public static Tape? Pause()
    {
        Scope? scope = Current;
        Current = new Scope(scope?.Tape, (scope?.Pauses ?? 0) + 1, scope?.Outer);
        return scope?.Tape;
    }

    public static void Continue(Tape? tape) =>
        Current = Replace(Current, tape, scope => new Scope(tape, Math.Max(0, scope.Pauses - 1), scope.Outer));

    private static Scope? Replace(Scope? scope, Tape? tape, Func<Scope, Scope?> replacement) =>
        scope is null ? null
        : scope.Tape == tape ? replacement(scope)
        : new Scope(scope.Tape, scope.Pauses, Replace(scope.Outer, tape, replacement));
}
