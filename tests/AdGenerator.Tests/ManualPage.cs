using System.Text.RegularExpressions;

namespace AdGenerator.Tests;

/// <summary>Compiles and runs the C# of a page, and checks the values that its comments give.</summary>
internal static partial class ManualPage
{
    /// <summary>The pages whose examples need an opt-in package, and are tested with it.</summary>
    private static readonly string[] Bridges = ["docs/mpi.md", "docs/petsc.md", "docs/torch.md"];

    public static IEnumerable<string> CorePages => Directory.GetFiles(Build.InRepository("docs"), "*.md").Select(path => "docs/" + Path.GetFileName(path)).Append("README.md")
        .Except(Bridges).Where(page => Snippet().IsMatch(File.ReadAllText(Build.InRepository(page))));

    public static void AssertExamplesHold(string page, string usings = "")
    {
        ILookup<bool, string> snippets = Snippet().Matches(File.ReadAllText(Build.InRepository(page))).Select(match => match.Groups[1].Value).ToLookup(Declaration().IsMatch);
        IEnumerable<string> statements = snippets[false].Select(snippet => $"{{\n{StatedValue().Replace(snippet, "$0\n Compare(\"${name}\", ${name}, ${value});")}\n}}");
        var build = new Build($$"""
            using System.Numerics;
            using AdGen.Checkpointing;
            using AdGen.Forward;
            using AdGen.Solvers;
            {{usings}}
            {{string.Concat(snippets[true].OrderBy(snippet => !snippet.StartsWith('[')))}}
            public static class Check
            {
                static readonly List<string> Wrong = [];

                public static List<string> Run()
                {
                    {{string.Concat(statements)}}
                    return Wrong;
                }

                static void Compare(string name, double actual, double stated) => Compare(name, [actual], [stated]);

                static void Compare(string name, double[] actual, double[] stated)
                {
                    if (actual.Length != stated.Length || !actual.Zip(stated).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-6 * Math.Max(1, Math.Abs(pair.Second))))
                        Wrong.Add($"{name} is {string.Join(", ", actual)}");
                }
            }
            """);
        Assert.That(snippets, Is.Not.Empty);
        Assert.That(build.Run<List<string>>(), Is.Empty);
    }

    [GeneratedRegex("```csharp\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Snippet();

    [GeneratedRegex("^(public|static|\\[assembly)")]
    private static partial Regex Declaration();

    [GeneratedRegex(@"^double(\[\])? (?<name>\w+) = .*; +// (?<value>-?[\d.e-]+|\[[\d.e, -]+\])$", RegexOptions.Multiline)]
    private static partial Regex StatedValue();
}
