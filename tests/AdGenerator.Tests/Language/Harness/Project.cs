using Microsoft.CodeAnalysis.CSharp;

namespace AdGenerator.Tests.Language;

/// <summary>
/// What a user's project file can say that changes the meaning of a body. The default is a release build.
/// </summary>
/// <param name="IsChecked">As <c>CheckForOverflowUnderflow</c>.</param>
/// <param name="Symbols">As <c>DefineConstants</c>, with semicolons between the symbols.</param>
/// <param name="Language">As <c>LangVersion</c>.</param>
internal sealed record Project(
    bool IsChecked = false, string Symbols = "", LanguageVersion Language = LanguageVersion.CSharp14)
{
    public static readonly Project Release = new();
    public static readonly Project Debug = new(Symbols: "DEBUG;TRACE");
    public static readonly Project Checked = new(IsChecked: true);
    public static readonly Project CSharp13 = new(Language: LanguageVersion.CSharp13);

    // The binder behind 'dynamic' is not among the System assemblies.
    private static readonly MetadataReference Binder =
        MetadataReference.CreateFromFile(typeof(Microsoft.CSharp.RuntimeBinder.Binder).Assembly.Location);

    public CSharpParseOptions ParseOptions =>
        new(
            Language,
            preprocessorSymbols: [.. Symbols.Split(';', StringSplitOptions.RemoveEmptyEntries), "ADGEN_VERIFY_IR"]);

    public SyntaxTree Parse(string source, string path) => CSharpSyntaxTree.ParseText(source, ParseOptions, path);

    public CSharpCompilation Compile(IEnumerable<SyntaxTree> trees)
    {
        var options = new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary,
            checkOverflow: IsChecked,
            allowUnsafe: true,
            warningLevel: 9999,
            nullableContextOptions: NullableContextOptions.Enable);
        return CSharpCompilation.Create("User", trees, [.. Build.References, Binder], options);
    }
}
