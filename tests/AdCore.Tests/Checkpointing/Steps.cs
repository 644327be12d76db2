using AdGen.Checkpointing;

namespace AdGen.Tests.Checkpointing;

internal static partial class Steps
{
    public static readonly string[] ScheduleNames = ["StoreAll", "Revolve", "One snapshot", "Online", "TwoLevel", "Disk alone", "Budget"];

    public static Schedule Named(string name, int steps) => name switch
    {
        "StoreAll" => Schedule.StoreAll,
        "Revolve" => Schedule.Revolve(steps, 2),
        "One snapshot" => Schedule.Revolve(steps / 2, 1),
        "Online" => Schedule.Online(3),
        "TwoLevel" => Schedule.TwoLevel(4, 1),
        "Disk alone" => Schedule.TwoLevel(1, 0),
        _ => Schedule.FromBudget(600),
    };

    [Differentiable(KeepIntermediates = true)]
    public static double Keeping(double[] u, double k) => u[0] * k;

    [Differentiable(Adjoint = nameof(ScaleAdjoint))]
    public static double[] Scale(double[] u, double k, Action count)
    {
        count();
        return Array.ConvertAll(u, e => k * e);
    }

    [Differentiable]
    public static double Smooth(double[] u, double[] by, double k)
    {
        for (int i = 1; i < u.Length; i++)
            u[i] = Math.Sin(u[i] + k * u[i - 1] * by[i]);
        return u[^1];
    }

    [Differentiable]
    public static (double[] Sum, double[] Product) Both(double[] a, double[] b) => (a.Zip(b, (p, q) => (p + q) / 2).ToArray(), a.Zip(b, (p, q) => Math.Sin(p * q)).ToArray());

    [Differentiable]
    public static double[] Jitter(double[] u, Random random)
    {
        double draw = random.NextDouble();
        return Array.ConvertAll(u, e => e * (1 + draw));
    }

    [Differentiable(Adjoint = nameof(GrowAdjoint), Hessian = nameof(GrowHessian))]
    public static Field Grow(Field field) => new(field.Widths, Array.ConvertAll(field.Values, e => 0.9 * e));

    private static void GrowAdjoint(Field field, ReadOnlySpan<double> resultAdjoint, Span<double> fieldAdjoint)
    {
        for (int i = 0; i < fieldAdjoint.Length; i++)
            fieldAdjoint[i] += 0.9 * resultAdjoint[i];
    }

    private static void GrowHessian(Field field, ReadOnlySpan<double> fieldTangent, ReadOnlySpan<double> resultAdjoint, Span<double> fieldAdjoint)
    {
    }

    private static void ScaleAdjoint(double[] u, double k, Action count, ReadOnlySpan<double> resultAdjoint, Span<double> uAdjoint, ref double kAdjoint)
    {
        for (int i = 0; i < u.Length; i++)
        {
            uAdjoint[i] += k * resultAdjoint[i];
            kAdjoint += u[i] * resultAdjoint[i];
        }
    }
}
