using System.Runtime.CompilerServices;

namespace AdGen;

/// <summary>A thread's mirror of the <see cref="Scope"/> of the code it runs, laid out for the recording of scalars.</summary>
internal sealed class ThreadContext
{
    public const int NotAnnotating = -1;

    [ThreadStatic]
    private static ThreadContext? current;

    /// <summary>Raised while this thread writes to a <see cref="RecordStore"/>.</summary>
    public volatile bool Busy;

    private Scope? scope;
    private int sealedId = NotAnnotating;

    // A cache of what the scope implies. The slow path fills it, and anything that might outdate it resets the id.
    private int annotatingId = NotAnnotating;
    private RecordStore? store;

    public static ThreadContext Current => current ?? (current = new ThreadContext());

    /// <summary>The recording that operations go to now, if any.</summary>
    public Recording? Annotating =>
        Scope.Live(scope) is { Pauses: 0, Tape.Recording: { } recording } && recording.Id != sealedId ? recording : null;

    public bool IsPaused => Scope.Live(scope) is { Pauses: > 0 };

    /// <summary>Records an operation on the given variable. Gives a constant's handle if annotation is stopped.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Handle Append(double value, int header, Handle a, long payload)
    {
        ThreadContext? thread = current;
        int id = a.RecordingId;
        if (thread is not null && thread.annotatingId == id)
        {
            int slot = thread.store!.TryAppend(thread, value, header, a.Slot, payload);
            if (slot >= 0)
                return new Handle(id, slot);
        }
        return AppendSlowly(value, header, a, payload);
    }

    /// <summary>Where an operation on a variable of the given recording goes: there, or nowhere if annotation is stopped.</summary>
    public Recording? RecordingFor(int id)
    {
        if (IsPaused)
            return null;
        return Annotating is { } recording && recording.Id == id ? recording : throw RefusalOf(id);
    }

    /// <summary>Why a variable of the given recording cannot be used here.</summary>
    public InvalidOperationException RefusalOf(int id) => id == sealedId ? Errors.CapturedVariable() : Errors.ForeignVariable();

    public void Mirror(Scope? entered)
    {
        scope = entered;
        (annotatingId, store) = (NotAnnotating, null);
    }

    /// <summary>
    /// Stops annotation of the working tape on this thread while plain code runs. Unlike a pause it makes any use of
    /// that tape's variables an error, since no rule accounts for them. Returns what <see cref="Unseal"/> needs.
    /// </summary>
    public Seal SealWorkingTape()
    {
        var previous = new Seal(sealedId, annotatingId, store, scope);
        sealedId = Scope.Live(scope)?.Tape?.Recording?.Id ?? NotAnnotating;
        annotatingId = NotAnnotating;
        return previous;
    }

    public void Unseal(in Seal previous)
    {
        sealedId = previous.SealedId;
        annotatingId = previous.Store == store && previous.Scope == scope ? previous.AnnotatingId : NotAnnotating;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Handle AppendSlowly(double value, int header, Handle a, long payload)
    {
        ThreadContext thread = Current;
        if (thread.RecordingFor(a.RecordingId) is not { } recording)
            return default;
        (thread.annotatingId, thread.store) = (recording.Id, recording.Records);
        return new Handle(recording.Id, recording.Append(value, header, a.Slot, payload));
    }

    public readonly record struct Seal(int SealedId, int AnnotatingId, RecordStore? Store, Scope? Scope);
}
