using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// Decides which calls with side effects a block notes, so that its sweeps take the result from its memory. A call that
/// may change something of the body's own must be made again instead, or the rest of the sweep would miss that change.
/// </summary>
internal sealed class Recall(BlockBuilder code)
{
    /// <summary>
    /// The helpers' parameters that hold an object from outside the method, such as a random generator.
    /// </summary>
    private readonly HashSet<Variable> lent = [];

    public void Lend(Value parameter, Value argument)
    {
        if (parameter is Plain { Expr: Read read }
            && argument is Plain given
            && IsFromOutside(given.Expr, followsCalls: false))
            lent.Add(read.Variable);
    }

    /// <summary>The call, noted if it can be.</summary>
    /// <param name="call">A call or an opaque expression with side effects.</param>
    /// <param name="at">What the user wrote for it.</param>
    public Expr Noted(Expr call, IOperation at)
    {
        bool isSelfContained = !call.Writes.Any()
            && call.Children.All(operand => !IsBuffer(operand) && IsFromOutside(operand, followsCalls: true));
        return isSelfContained && CanStandIn(call, at) ? new Remembered(Ambient.Work, call) : call;
    }

    private static bool IsBuffer(Expr operand) => operand is Reference { IsWritable: true }
        || (operand.Type is UserType { Symbol: var type }
            && type.ElementType() is not null
            && WriteFinder.CanAlias(type));

    private static bool CanStandIn(Expr call, IOperation at)
    {
        if (call.Type == IrType.Void)
            return call is Invoke { Method: { IsStatic: true, MethodKind: MethodKind.Ordinary } method }
                && method.DeclaringSyntaxReferences.IsEmpty;
        bool isOnlyCalledOn = at.Parent is IInvocationOperation outer
            && outer.Instance == at
            && outer.Type is { IsUnmanagedType: true }
            && !outer.IsStatement();
        return !at.IsStatement()
            && at.Type is { IsRefLikeType: false } type
            && (type.IsUnmanagedType || isOnlyCalledOn);
    }

    private bool IsFromOutside(Expr value, bool followsCalls) => value switch
    {
        _ when value.Type is KeywordType || (value.Type is UserType user && LibraryPurity.IsSimple(user.Symbol)) =>
            true,
        Read read => read.Variable.IsParameter || lent.Contains(read.Variable)
            || (code.Definition(read) is { } definition && IsFromOutside(definition, followsCalls)),
        Invoke { Method.MethodKind: not MethodKind.PropertyGet } or Opaque or NewArray or ListOf when !followsCalls =>
            false,
        _ => value.Children.All(part => part == Ambient.Work || IsFromOutside(part, followsCalls)),
    };
}
