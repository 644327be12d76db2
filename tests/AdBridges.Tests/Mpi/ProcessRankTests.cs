using AdGen.Mpi;

namespace AdGen.Tests;

[TestFixture("mpiexec.mpich")]
[TestFixture("mpiexec.openmpi")]
[Parallelizable(ParallelScope.All)]
public class ProcessRankTests(string launcher)
{
    [Test]
    public void ProcessesGiveTheSameBitsAsThreads([Values(1, 2, 4)] int ranks)
    {
        (int exitCode, string output) = Run(ranks, "derivatives");
        Assert.That((exitCode, output.Split(Ranks.Run(Scenarios.Named("derivatives"), ranks)).Length - 1), Is.EqualTo((0, ranks)), output);
    }

    [TestCase("throws in a sweep", "Rank 1 failed with BlockException", 3)]
    [TestCase("throws beside a stuck rank", "The mesh is torn.", 1)]
    [TestCase("deadlock", "out of step", 3)]
    public void AFailureEndsEveryRank(string scenario, string message, int told)
    {
        (int exitCode, string output) = Run(3, scenario);
        Assert.That(exitCode != 0 && output.Split(message).Length > told, output);
    }

    [Test]
    public void AMissingLibrarySaysWhatToInstall() =>
        Assert.That(Run(2, "derivatives", ("ADGEN_MPI_LIBRARY", "libabsent.so")).Output, Does.Contain("DllNotFoundException").And.Contain("apt-get install"));

    [Test]
    public void OneRankCanUsePetscAlone()
    {
        PetscTests.RequirePetsc();
        Assert.That(Run(2, "with petsc"), Is.EqualTo((0, "6 letters\n6 letters\n")));
    }

    private (int ExitCode, string Output) Run(int ranks, string scenario, params (string, string)[] environment) => ChildProcess.Run(
        [launcher, .. launcher == "mpiexec.openmpi" ? ["--oversubscribe", "--allow-run-as-root"] : Array.Empty<string>(), "-n", $"{ranks}"], scenario, environment);
}
