namespace AdGen.Tests.Solvers;

/// <summary>The models of NIST's nonlinear regression problems.</summary>
internal static partial class NistModels
{
    public static AdScalar Predict(string problem, AdVector b, double[] x) => problem switch
    {
        "Bennett5" => Bennett5(b, x[0]),
        "BoxBOD" or "Misra1a" => BoxBod(b, x[0]),
        "Chwirut1" or "Chwirut2" => Chwirut1(b, x[0]),
        "DanWood" => DanWood(b, x[0]),
        "ENSO" => Enso(b, x[0]),
        "Eckerle4" => Eckerle4(b, x[0]),
        "Gauss1" or "Gauss2" or "Gauss3" => Gauss1(b, x[0]),
        "Hahn1" or "Thurber" => Hahn1(b, x[0]),
        "Kirby2" => Kirby2(b, x[0]),
        "Lanczos1" or "Lanczos2" or "Lanczos3" => Lanczos1(b, x[0]),
        "MGH09" => Mgh09(b, x[0]),
        "MGH10" => Mgh10(b, x[0]),
        "MGH17" => Mgh17(b, x[0]),
        "Misra1b" => Misra1b(b, x[0]),
        "Misra1c" => Misra1c(b, x[0]),
        "Misra1d" => Misra1d(b, x[0]),
        "Nelson" => Nelson(b, x[0], x[1]),
        "Rat42" => Rat42(b, x[0]),
        "Rat43" => Rat43(b, x[0]),
        "Roszman1" => Roszman1(b, x[0]),
        _ => throw new ArgumentOutOfRangeException(nameof(problem)),
    };

    [Differentiable]
    private static double Bennett5(double[] b, [Constant] double x) => b[0] * Math.Pow(b[1] + x, -1 / b[2]);

    [Differentiable]
    private static double BoxBod(double[] b, [Constant] double x) => b[0] * (1 - Math.Exp(-b[1] * x));

    [Differentiable]
    private static double Chwirut1(double[] b, [Constant] double x) => Math.Exp(-b[0] * x) / (b[1] + b[2] * x);

    [Differentiable]
    private static double DanWood(double[] b, [Constant] double x) => b[0] * Math.Pow(x, b[1]);

    [Differentiable]
    private static double Enso(double[] b, [Constant] double x) => b[0] + Wave(b[1], b[2], x / 12) + Wave(b[4], b[5], x / b[3]) + Wave(b[7], b[8], x / b[6]);

    [Differentiable]
    private static double Eckerle4(double[] b, [Constant] double x) => b[0] / b[1] * Math.Exp(-0.5 * Math.Pow((x - b[2]) / b[1], 2));

    [Differentiable]
    private static double Gauss1(double[] b, [Constant] double x) => b[0] * Math.Exp(-b[1] * x) + b[2] * Math.Exp(-Math.Pow((x - b[3]) / b[4], 2)) + b[5] * Math.Exp(-Math.Pow((x - b[6]) / b[7], 2));

    [Differentiable]
    private static double Hahn1(double[] b, [Constant] double x) => (b[0] + x * (b[1] + x * (b[2] + x * b[3]))) / (1 + x * (b[4] + x * (b[5] + x * b[6])));

    [Differentiable]
    private static double Kirby2(double[] b, [Constant] double x) => (b[0] + x * (b[1] + x * b[2])) / (1 + x * (b[3] + x * b[4]));

    [Differentiable]
    private static double Lanczos1(double[] b, [Constant] double x) => b[0] * Math.Exp(-b[1] * x) + b[2] * Math.Exp(-b[3] * x) + b[4] * Math.Exp(-b[5] * x);

    [Differentiable]
    private static double Mgh09(double[] b, [Constant] double x) => b[0] * (x * x + x * b[1]) / (x * x + x * b[2] + b[3]);

    [Differentiable]
    private static double Mgh10(double[] b, [Constant] double x) => b[0] * Math.Exp(b[1] / (x + b[2]));

    [Differentiable]
    private static double Mgh17(double[] b, [Constant] double x) => b[0] + b[1] * Math.Exp(-x * b[3]) + b[2] * Math.Exp(-x * b[4]);

    [Differentiable]
    private static double Misra1b(double[] b, [Constant] double x) => b[0] * (1 - Math.Pow(1 + b[1] * x / 2, -2));

    [Differentiable]
    private static double Misra1c(double[] b, [Constant] double x) => b[0] * (1 - 1 / Math.Sqrt(1 + 2 * b[1] * x));

    [Differentiable]
    private static double Misra1d(double[] b, [Constant] double x) => b[0] * b[1] * x / (1 + b[1] * x);

    [Differentiable]
    private static double Nelson(double[] b, [Constant] double x, [Constant] double temperature) => b[0] - b[1] * x * Math.Exp(-b[2] * temperature);

    [Differentiable]
    private static double Rat42(double[] b, [Constant] double x) => b[0] / (1 + Math.Exp(b[1] - b[2] * x));

    [Differentiable]
    private static double Rat43(double[] b, [Constant] double x) => b[0] / Math.Pow(1 + Math.Exp(b[1] - b[2] * x), 1 / b[3]);

    [Differentiable]
    private static double Roszman1(double[] b, [Constant] double x) => b[0] - b[1] * x - Math.Atan(b[2] / (x - b[3])) / Math.PI;

    private static double Wave(double cos, double sin, double turns) => cos * Math.Cos(2 * Math.PI * turns) + sin * Math.Sin(2 * Math.PI * turns);
}
