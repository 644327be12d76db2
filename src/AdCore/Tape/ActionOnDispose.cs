namespace AdGen;

/// <summary>Ends a scope, once.</summary>
internal sealed class ActionOnDispose(Action action) : IDisposable
{
    private Action? pending = action;

    public void Dispose() => Interlocked.Exchange(ref pending, null)?.Invoke();
}
