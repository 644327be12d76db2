using Kind = Microsoft.CodeAnalysis.OperationKind;

namespace AdGenerator.Tests.Language;

/// <summary>Bodies that get ADG023, each with the kinds of operation that it shows to be refused.</summary>
internal static class RefusedKinds
{
    public static readonly Case[] Cases =
    [
        new("Goto", """
            double value = x[0];
            again:
            value *= 2;
            if (value < 5)
                goto again;
            return value;
            """, Refusal: "goto",
            Shows: [Kind.Labeled]),

        new("GotoCase", """
            switch (x.Length)
            {
                case 6:
                    x[0] *= 2;
                    goto default;
                default:
                    return x[0];
            }
            """, Refusal: "goto"),

        // F returns a double, so the body that awaits or yields is that of a local function with an active argument.
        new("Await", """
            return Later(x[0]).Result;

            static async System.Threading.Tasks.Task<double> Later(double v) => v * await System.Threading.Tasks.Task.FromResult(2);
            """, Refusal: "async",
            Shows: [Kind.Await]),

        new("Yield", """
            double sum = 0;
            foreach (double term in Terms(x[0]))
                sum += term;
            return sum;

            static IEnumerable<double> Terms(double v)
            {
                yield return v * v;
                yield break;
            }
            """, Refusal: "iterator",
            Shows: [Kind.YieldReturn, Kind.YieldBreak]),

        new("AddressOf", """
            double value = x[0];
            unsafe
            {
                *&value *= 2;
            }
            return value;
            """, Refusal: "unsafe",
            Shows: [Kind.AddressOf]),

        new("FunctionPointer", """
            unsafe
            {
                delegate*<double, double> sine = &Math.Sin;
                return sine(x[0]);
            }
            """, Refusal: "unsafe",
            Shows: [Kind.FunctionPointerInvocation]),
    ];
}
