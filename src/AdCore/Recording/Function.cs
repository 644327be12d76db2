using System.Runtime.CompilerServices;
using AdGen.Elementary;
using AdGen.Forward;

namespace AdGen;

/// <summary>A rule as an object with a small id, which is what a record stores.</summary>
internal abstract class Function
{
    // Fixed, so that the reverse sweep can have a case for each.
    public const int AddCode = 0 << Record.FormBits;
    public const int SubtractCode = 1 << Record.FormBits;
    public const int MultiplyCode = 2 << Record.FormBits;
    public const int DivideCode = 3 << Record.FormBits;

    private const int FixedCount = 4;
    private static readonly Function[] Table = CreateTable();
    private static int lastId = FixedCount - 1;

    public abstract string Name { get; }

    public abstract bool IsUnary { get; }

    public abstract Coupling Coupling { get; }

    public static Function ById(int id) => Table[id];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int CodeOf<TRule>() where TRule : IRule =>
        typeof(TRule) == typeof(Add) ? AddCode
        : typeof(TRule) == typeof(Subtract) ? SubtractCode
        : typeof(TRule) == typeof(Multiply) ? MultiplyCode
        : typeof(TRule) == typeof(Divide) ? DivideCode
        : Registered<TRule>.Code;

    public static string NameOf<TRule>() =>
        typeof(TRule).GenericTypeArguments is [Type wrapped] ? wrapped.Name : typeof(TRule).Name;

    public abstract double Value(double a, double b);

    public abstract double SlopeA(double a, double b, double y);

    public abstract double TimesSlopeB(double weight, double a, double b, double y);

    public abstract Dual<double> SlopeA(Dual<double> a, Dual<double> b, Dual<double> y);

    public abstract Dual<double> SlopeB(Dual<double> a, Dual<double> b, Dual<double> y);

    private static Function[] CreateTable()
    {
        var table = new Function[256];
        Function[] arithmetic = [new Of<Add>(), new Of<Subtract>(), new Of<Multiply>(), new Of<Divide>()];
        arithmetic.CopyTo(table, 0);
        return table;
    }

    private static int Register(Function function)
    {
        int id = Interlocked.Increment(ref lastId);
        Table[id] = function;
        return id << Record.FormBits;
    }

    private static class Registered<TRule> where TRule : IRule
    {
        public static readonly int Code = Register(new Of<TRule>());
    }

    private sealed class Of<TRule> : Function where TRule : IRule
    {
        public override string Name => NameOf<TRule>();

        public override bool IsUnary => TRule.IsUnary;

        public override Coupling Coupling => TRule.Coupling;

        public override double Value(double a, double b) => TRule.Value(a, b);

        public override double SlopeA(double a, double b, double y) => TRule.SlopeA(a, b, y);

        public override double TimesSlopeB(double weight, double a, double b, double y) => Rules.TimesSlopeB<TRule, double>(weight, a, b, y);

        public override Dual<double> SlopeA(Dual<double> a, Dual<double> b, Dual<double> y) => TRule.SlopeA(a, b, y);

        public override Dual<double> SlopeB(Dual<double> a, Dual<double> b, Dual<double> y) => TRule.SlopeB(a, b, y);
    }
}
