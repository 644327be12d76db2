namespace AdGenerator.Tests.Language;

/// <summary>
/// A body of <c>static double F(double[] x)</c>. Unless it names a refusal, its derivatives must agree with F itself.
/// </summary>
/// <param name="Name">The name of the test and of the case's namespace.</param>
/// <param name="Body">
/// The statements of F. F is called many times, so it must first reset any static state that it changes.
/// </param>
/// <param name="Members">Declarations beside F, in its class <c>Model</c>.</param>
/// <param name="Types">Declarations beside that class, in its namespace.</param>
/// <param name="Header">The first lines of the file, for <c>#define</c> and <c>using</c>.</param>
/// <param name="Project">The compiler's options, if not those of the fixture.</param>
/// <param name="Length">The length of x. Loops run in vector lanes only from about a dozen rounds on.</param>
/// <param name="Throws">What F throws. It is stated so that a slip in a case cannot pass for agreement.</param>
/// <param name="Taped">False if F changes static state, which a block's later sweeps would find changed.</param>
/// <param name="Refusal">A phrase of the ADG023 that the body must get.</param>
/// <param name="Gradient">
/// For what a single array cannot show, such as arguments that overlap. F is then not tagged and calls a tagged member,
/// and these statements do the same through that member's <c>GradientOf…</c>, filling <c>gradient</c>.
/// </param>
/// <param name="MayThrow">An exception by which the derivatives may decline to answer.</param>
/// <param name="Shows">The kinds of operation that the case is there to cover.</param>
internal sealed record Case(
    string Name,
    string Body,
    string Members = "",
    string Types = "",
    string Header = "",
    Project? Project = null,
    int Length = 6,
    Type? Throws = null,
    bool Taped = true,
    string? Refusal = null,
    string? Gradient = null,
    Type? MayThrow = null,
    OperationKind[]? Shows = null)
{
    // These are not global, so that generated code cannot lean on them.
    private const string Usings = """
        using System;
        using System.Collections.Generic;
        using System.Diagnostics;
        using System.Linq;
        using System.Runtime.CompilerServices;
        using AdGen;
        """;

    /// <summary>
    /// The suffix keeps a case's name from hiding a type, and from being the start of another case's namespace.
    /// </summary>
    public string Namespace => $"Cases.{Name}_";

    /// <summary>The file that a user would have written.</summary>
    public string Source => $$"""
        {{Header}}
        {{Usings}}
        namespace {{Namespace}}
        {
        {{Types}}
        static partial class Model
        {
        {{(Gradient is null ? "[Differentiable]" : "")}}
        public static double F(double[] x)
        {
        {{Body}}
        }
        {{Members}}
        }
        }
        """;

    /// <summary>Calls of the generated methods, with signatures that do not depend on whether F writes to x.</summary>
    public string Calls => $$"""
        {{Usings}}
        namespace {{Namespace}};
        static class Calls
        {
        public static double Gradient(double[] x, double[] gradient) { {{Gradient ?? "return Model.GradientOfF(x, gradient);"}} }
        {{(Gradient is null ? OtherModes : "")}}
        }
        """;

    private static string OtherModes => """
        public static double Tangent(double[] x, double[] direction) => Model.TangentOfF(x, direction);
        public static AdScalar Taped(AdVector x) => Model.F(x);
        """;
}
