using System.Collections;

namespace AdGenerator.Tests.Language;

/// <summary>
/// The cases of one fixture. It enumerates their names for NUnit, and compiles them together when the first is checked.
/// </summary>
internal sealed class Corpus(Case[] cases, Project? project = null) : IEnumerable<string>
{
    // A generator that hangs should fail its fixture, and not stall the whole run.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Dictionary<Project, Lazy<Batch>> batches = cases
        .GroupBy(item => item.Project ?? project ?? Project.Release)
        .ToDictionary(group => group.Key, group => new Lazy<Batch>(() => Compile([.. group], group.Key)));

    public IReadOnlyList<Case> Cases => cases;

    public void Check(string name)
    {
        CompiledCase compiled = Compiled(name);
        if (compiled.Case.Refusal is { } phrase)
            RefusalCheck.Run(compiled, phrase);
        else
            DerivativeCheck.Run(compiled);
    }

    public CompiledCase Compiled(string name)
    {
        Case item = cases.Single(candidate => candidate.Name == name);
        return batches[item.Project ?? project ?? Project.Release].Value[item];
    }

    public IEnumerator<string> GetEnumerator() => cases.Select(item => item.Name).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static Batch Compile(Case[] group, Project options) =>
        Task.Run(() => new Batch(group, options)).WaitAsync(Patience).GetAwaiter().GetResult();
}
