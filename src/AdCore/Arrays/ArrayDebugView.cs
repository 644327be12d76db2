using System.Diagnostics;

namespace AdGen;

/// <summary>What a debugger shows of an array. Enumerating the array itself would record a read of each element.</summary>
internal sealed class ArrayDebugView<TSelf, TPlain>(AdArray<TSelf, TPlain> array)
    where TSelf : AdArray<TSelf, TPlain>
    where TPlain : notnull
{
    public bool IsConstant => array.IsConstant;

    [DebuggerBrowsable(DebuggerBrowsableState.RootHidden)]
    public TPlain Values => array.Value;
}
