using System.Diagnostics;
using System.Runtime.CompilerServices;
using AdGen.Elementary;

namespace AdGen;

/// <summary>A double whose arithmetic is recorded on the working tape. The functions of <see cref="Math"/> accept it.</summary>
[DebuggerDisplay("{Value}{IsConstant ? \" (constant)\" : \"\",nq}")]
public readonly struct AdScalar : IAdNumber<AdScalar>, IAppliesRules<AdScalar>, IFlatFunctionCaller<AdScalar>
{
    internal AdScalar(double value, Handle handle) => (Value, Handle) = (value, handle);

    /// <summary>The plain value, as it was recorded. The tape does not follow what is computed from it.</summary>
    public double Value { get; }

    /// <summary>Whether the value is on no tape.</summary>
    public bool IsConstant => Handle.IsConstant;

    /// <summary>The value's place on its tape, which must be the working tape or enclose it.</summary>
    /// <exception cref="InvalidOperationException">The value is a constant, or its tape is gone.</exception>
    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    public ScalarVariable BlockVariable => IsConstant
        ? throw new InvalidOperationException(Errors.Constant("has no block variable"))
        : Scope.Find(Handle.RecordingId).Live.ScalarAt(Handle.Slot);

    internal Handle Handle { get; }

    double IAppliesRules<AdScalar>.PrimalOf(AdScalar x) => x.Value;

    bool IAppliesRules<AdScalar>.CarriesDerivatives(AdScalar x) => !x.IsConstant;

    /// <summary>Makes a constant.</summary>
    public static implicit operator AdScalar(double value) => new(value, default);

    /// <summary>The value itself.</summary>
    public static AdScalar operator +(AdScalar value) => value;

    /// <summary>The negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AdScalar operator -(AdScalar value) => Apply<Multiply>(value, -1.0);

    /// <summary>The sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AdScalar operator +(AdScalar left, AdScalar right) => Apply<Add>(left, right);

    /// <summary>The difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AdScalar operator -(AdScalar left, AdScalar right) => Apply<Subtract>(left, right);

    /// <summary>The product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AdScalar operator *(AdScalar left, AdScalar right) => Apply<Multiply>(left, right);

    /// <summary>The quotient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AdScalar operator /(AdScalar left, AdScalar right) => Apply<Divide>(left, right);

    /// <summary>The remainder.</summary>
    public static AdScalar operator %(AdScalar left, AdScalar right) => Apply<Remainder>(left, right);

    /// <summary>The value plus one.</summary>
    public static AdScalar operator ++(AdScalar value) => value + 1;

    /// <summary>The value minus one.</summary>
    public static AdScalar operator --(AdScalar value) => value - 1;

    /// <summary>Compares the values.</summary>
    public static AdCondition operator <(AdScalar left, AdScalar right) => new(left, right, AdCondition.Relation.Less);

    /// <summary>Compares the values.</summary>
    public static AdCondition operator <=(AdScalar left, AdScalar right) => new(left, right, AdCondition.Relation.LessOrEqual);

    /// <summary>Compares the values.</summary>
    public static AdCondition operator >(AdScalar left, AdScalar right) => right < left;

    /// <summary>Compares the values.</summary>
    public static AdCondition operator >=(AdScalar left, AdScalar right) => right <= left;

    /// <summary>Compares the values.</summary>
    public static AdCondition operator ==(AdScalar left, AdScalar right) => new(left, right, AdCondition.Relation.Equal);

    /// <summary>Compares the values.</summary>
    public static AdCondition operator !=(AdScalar left, AdScalar right) => !(left == right);

    /// <summary>One of two values. Unlike <c>?:</c>, a replay chooses again, and the other value may be NaN.</summary>
    public static AdScalar Select(AdCondition condition, AdScalar whenTrue, AdScalar whenFalse)
    {
        AdScalar holds = condition.Indicator();
        return Apply<Gate>(holds, whenTrue) + Apply<Gate>(1 - holds, whenFalse);
    }

    /// <summary>The same value with no derivative. Unlike <see cref="Value"/>, it follows a replay.</summary>
    public AdScalar Detach() => Apply<Step<Detach>>(this, 0.0);

    /// <summary>Orders the values. On a tape this counts as a comparison.</summary>
    public int CompareTo(AdScalar other) => (int)Decide<Order>(this, other);

    /// <summary>Whether the values are the same. On their working tape this counts as a comparison.</summary>
    public bool Equals(AdScalar other)
    {
        int working = ThreadContext.Current.Annotating?.Id ?? 0;
        bool canRecord = (IsConstant || Handle.RecordingId == working) && (other.IsConstant || other.Handle.RecordingId == working);
        return canRecord ? Decide<Same>(this, other) != 0 : Value.Equals(other.Value);
    }

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is AdScalar other && Equals(other);

    /// <summary>The value's hash code. On its working tape this counts as a comparison with that very value, since a set or dictionary decides by it.</summary>
    public override int GetHashCode()
    {
        _ = Equals(Value);
        return Value.GetHashCode();
    }

    /// <summary>Prints the value as a double does.</summary>
    public override string ToString() => ToString(null, null);

    /// <summary>Prints the value as a double does.</summary>
    public string ToString(string? format, IFormatProvider? formatProvider) => Value.ToString(format, formatProvider);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static AdScalar IElementwise<AdScalar>.Apply<TRule>(AdScalar a, AdScalar b) => Apply<TRule>(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static AdScalar IElementwise<AdScalar>.Apply<TRule>(AdScalar a, double b) => Apply<TRule>(a, b);

    static double IAdNumber<AdScalar>.Decide<TRule>(AdScalar a, AdScalar b) => Decide<TRule>(a, b);

    Func<AdScalar, AdScalar, AdScalar> IAppliesRules<AdScalar>.Bind<TRule>() => (a, b) => Apply<TRule>(a, b);

    Func<AdScalar, AdScalar, double> IAppliesRules<AdScalar>.BindDecision<TRule>() => (a, b) => Decide<TRule>(a, b);

    AdScalar[] IFlatFunctionCaller<AdScalar>.Call(FlatFunction function, AdScalar[] arguments) => FlatFunctionBlock.Call(function, arguments);

    internal static double Decide<TRule>(AdScalar a, AdScalar b) where TRule : IStepRule => Apply<Step<TRule>>(a, b, Record.GuardFlag).Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static AdScalar Apply<TRule>(AdScalar a, AdScalar b, int flags = 0) where TRule : IRule
    {
        bool commutes = typeof(TRule) == typeof(Add) || typeof(TRule) == typeof(Multiply);
        return Append(TRule.Value(a.Value, b.Value), Function.CodeOf<TRule>() | flags, a, b, commutes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static AdScalar Append(double value, int header, AdScalar a, AdScalar b, bool commutes)
    {
        // One call of the inlined fast path, whatever the form, keeps users' methods small.
        (Handle variable, long payload) = (a.Handle, b.Handle.Slot);
        if (b.IsConstant)
        {
            if (a.IsConstant)
                return value;
            (payload, header) = (BitConverter.DoubleToInt64Bits(b.Value), header | (int)Form.ConstantRight);
        }
        else if (a.IsConstant)
        {
            (variable, payload, header) = (b.Handle, BitConverter.DoubleToInt64Bits(a.Value), header | (int)(commutes ? Form.ConstantRight : Form.ConstantLeft));
        }
        else if (a.Handle.RecordingId != b.Handle.RecordingId)
        {
            return MixTapes(value, a.Handle);
        }
        return ThreadContext.Append(value, header, variable, payload);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static AdScalar MixTapes(double value, Handle a) => ThreadContext.Current.RecordingFor(a.RecordingId) is null ? value : throw Errors.ForeignVariable();
}
