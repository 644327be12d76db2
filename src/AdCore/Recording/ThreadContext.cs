using System.Runtime.CompilerServices;

namespace AdGen;

/// <summary>A thread's mirror of the <see cref="Scope"/> of the code it runs, laid out for the recording of scalars.</summary>
internal sealed class ThreadContext
{
    public const int NotAnnotating = -1;

    private const int PageShift = 12;

    [ThreadStatic]
    private static ThreadContext? current;

    // Reading a thread static costs as much as the rest of an operation. So the fast path looks the context up by the
    // page of the stack that it runs on: a context that was last seen on this page is this thread's.
    private static LastWriters lastWriters;
    private nuint stackPage;

    /// <summary>Raised while this thread writes to a <see cref="RecordStore"/>.</summary>
    public volatile bool Busy;

    private Scope? scope;
    private int sealedId = NotAnnotating;

    // A cache of what the scope implies. The slow path fills it, and anything that might outdate it resets the id.
    private int annotatingId = NotAnnotating;
    private RecordStore? store;

    public static ThreadContext Current => current ?? CreateForThisThread();

    /// <summary>The recording that operations go to now, if any.</summary>
    public Recording? Annotating =>
        Scope.Live(scope) is { Pauses: 0, Tape.Recording: { } recording } && recording.Id != sealedId ? recording : null;

    public bool IsPaused => Scope.Live(scope) is { Pauses: > 0 };

    /// <summary>Records an operation on the given variable. Gives a constant if annotation is stopped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    [SkipLocalsInit]
    public static unsafe AdScalar Append(double value, int header, Handle a, long payload)
    {
        byte onStack;
        nuint page = (nuint)(&onStack) >> PageShift;
        ThreadContext? thread = lastWriters[(int)(page % LastWriters.Length)];
        return thread is not null && thread.stackPage == page && thread.annotatingId == a.RecordingId
            && thread.store!.TryAppend(thread, value, header, a.Slot, payload, out int slot)
            ? new AdScalar(value, a.WithSlot(slot))
            : AppendSlowly(value, header, a, payload, page);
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
    private static AdScalar AppendSlowly(double value, int header, Handle a, long payload, nuint page)
    {
        ThreadContext thread = Current;
        thread.stackPage = page;
        ref ThreadContext? entry = ref lastWriters[(int)(page % LastWriters.Length)];
        if (thread.annotatingId == a.RecordingId && thread.store!.TryAppend(thread, value, header, a.Slot, payload, out int slot))
        {
            // Not every time, or two threads that share an entry would fight over it.
            if (slot % 64 == 0)
                entry = thread;
            return new AdScalar(value, a.WithSlot(slot));
        }
        if (thread.RecordingFor(a.RecordingId) is not { } recording)
            return value;
        (thread.annotatingId, thread.store, entry) = (recording.Id, recording.Records, thread);
        return new AdScalar(value, a.WithSlot(recording.Append(value, header, a.Slot, payload)));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ThreadContext CreateForThisThread()
    {
        // This thread may have been given the stack of one that has ended.
        ((Span<ThreadContext?>)lastWriters).Clear();
        return current = new ThreadContext();
    }

    public readonly record struct Seal(int SealedId, int AnnotatingId, RecordStore? Store, Scope? Scope);

    [InlineArray(Length)]
    private struct LastWriters
    {
        public const int Length = 256;
        private ThreadContext? first;
    }
}
