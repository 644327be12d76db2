using Microsoft.CodeAnalysis.CSharp;

namespace AdGenerator.Reading;

/// <summary>The version of C# that generated code needs. Below it there is one diagnostic, and nothing else.</summary>
internal static class Language
{
    public static bool IsTooOld(SyntaxTree tree) => VersionOf(tree) < LanguageVersion.CSharp13;

    public static Finding TooOldFor(IMethodSymbol method, SyntaxTree tree) => new(Mistake.OldLanguage, method.Where(),
        $"[Differentiable] needs C# 13 or later, and this project uses C# {VersionOf(tree).ToDisplayString()}. " +
        "Raise LangVersion in the project file, or remove it");

    private static LanguageVersion VersionOf(SyntaxTree tree) => ((CSharpParseOptions)tree.Options).LanguageVersion;
}
