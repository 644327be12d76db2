using System.Text.RegularExpressions;

namespace AdGenerator.Tests;

/// <summary>Compiles and runs the C# of each page, and checks the values that its comments give.</summary>
public partial class ManualTests
{
    private static IEnumerable<string> Pages => Directory.GetFiles(Build.InRepository("docs"), "*.md").Select(path => "docs/" + Path.GetFileName(path)).Append("README.md")
        .Where(page => Snippet().IsMatch(File.ReadAllText(Build.InRepository(page))));

    [TestCaseSource(nameof(Pages))]
    public void TheExamplesDoWhatTheySay(string page)
    {
        ILookup<bool, string> snippets = Snippet().Matches(File.ReadAllText(Build.InRepository(page))).Select(match => match.Groups[1].Value).ToLookup(Declaration().IsMatch);
        IEnumerable<string> statements = snippets[false].Select(snippet => $"{{\n{StatedValue().Replace(snippet, "$0\n Compare(\"${name}\", ${name}, ${value});")}\n}}");
        var build = new Build($$"""
            using System.Numerics;
            using AdGen.Checkpointing;
            using AdGen.Forward;
            using AdGen.Solvers;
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
        Assert.That(build.Run<List<string>>(), Is.Empty);
    }

    [GeneratedRegex("```csharp\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Snippet();

    [GeneratedRegex("^(public|static|\\[assembly)")]
    private static partial Regex Declaration();

    [GeneratedRegex(@"^double(\[\])? (?<name>\w+) = .*; +// (?<value>-?[\d.e-]+|\[[\d.e, -]+\])$", RegexOptions.Multiline)]
    private static partial Regex StatedValue();
}
