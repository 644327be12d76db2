namespace AdGenerator.Tests.Surroundings;

/// <summary>One random program, and the source files that are made of its methods.</summary>
internal sealed record TestProgram(int Seed, string[] Features, string Methods)
{
    public const string Tag = "[Differentiable]";

    /// <summary>Stands before the parentheses around a decision that depends on an active value.</summary>
    public const string BranchMark = "/*branch*/";

    /// <summary>The length of <c>x</c>. The inputs are its elements, and then <c>y</c>.</summary>
    public const int ArrayLength = 4;

    public string ClassName => $"Program{Seed}";

    /// <summary>The program as a user would write it.</summary>
    public string Source => $$"""
        {{Defines}}// Features: {{string.Join(", ", Features)}}
        public static partial class {{ClassName}}
        {
        {{Methods.Replace(BranchMark, "")}}
        }
        """;

    /// <summary>
    /// An untagged copy that notes its decisions. Noting them in the program itself would give it side effects.
    /// </summary>
    public string TracedSource => $$"""
        {{Defines}}public static class Traced{{Seed}}
        {
        {{(HasActiveDecisions ? Methods.Replace(BranchMark, "Branches.Note").Replace(Tag, "") : "")}}
        }
        """;

    /// <summary>
    /// Gives one signature to every way of running the program. <c>d</c> takes the gradient, or holds a direction.
    /// </summary>
    public string CallerSource => $$"""
        public static class Caller{{Seed}}
        {
            public static double Original(double[] x, double y, double[] d) => {{ClassName}}.F(x, y, Probe.World);
            public static double Traced(double[] x, double y, double[] d) =>
                {{(HasActiveDecisions ? $"Traced{Seed}" : ClassName)}}.F(x, y, Probe.World);
            public static double GradientOfF(double[] x, double y, double[] d) =>
                {{ClassName}}.GradientOfF(x, y, Probe.World, d.AsSpan(0, {{ArrayLength}}), out d[{{ArrayLength}}]);
            public static double TangentOfF(double[] x, double y, double[] d) =>
                {{ClassName}}.TangentOfF(x, y, Probe.World, d[..{{ArrayLength}}], d[{{ArrayLength}}]);
        }
        """;

    private bool HasActiveDecisions => Methods.Contains(BranchMark, StringComparison.Ordinal);

    // A symbol that one file defines is not defined in the generated file.
    private string Defines => Seed % 2 == 0 ? "" : "#define AUDIT\n";
}
