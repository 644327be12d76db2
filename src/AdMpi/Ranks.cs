using System.Diagnostics.CodeAnalysis;
using System.Globalization;

namespace AdGen.Mpi;

/// <summary>Runs one program on several ranks: the processes that <c>mpiexec</c> started, or else local threads.</summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads of Run differ in their required parameter, and share the optional one.")]
public static class Ranks
{
    private const int MaxThreads = 1024;

    /// <summary>Runs a program on every rank, and waits for them all.</summary>
    /// <param name="program">What each rank does.</param>
    /// <param name="threads">The number of ranks without <c>mpiexec</c>. By default there is one for each processor.</param>
    /// <exception cref="RankFailedException">A rank threw, or the ranks did not make the same calls.</exception>
    /// <exception cref="DllNotFoundException"><c>mpiexec</c> started the process, and its library is missing.</exception>
    public static void Run(Action<Communicator> program, int? threads = null)
    {
        ArgumentNullException.ThrowIfNull(program);
        Run(
            world =>
            {
                program(world);
                return true;
            },
            threads);
    }

    /// <inheritdoc cref="Run(Action{Communicator}, int?)"/>
    /// <returns>The result of this process's rank; of rank 0, if the ranks are threads.</returns>
    public static T Run<T>(Func<Communicator, T> program, int? threads = null)
    {
        ArgumentNullException.ThrowIfNull(program);
        if (MpiProcess.Current is not { } process)
            return RunOnThreads(program, threads ?? Math.Min(Environment.ProcessorCount, MaxThreads));
        using var transport = new MpiTransport(process);
        return OnRank(program, transport);
    }

    /// <summary>Runs a program on ranks that are threads of this process, even under <c>mpiexec</c>.</summary>
    /// <returns>The result of rank 0.</returns>
    /// <exception cref="RankFailedException">A rank threw, or the ranks did not make the same calls.</exception>
    public static T RunOnThreads<T>(Func<Communicator, T> program, int threads)
    {
        ArgumentNullException.ThrowIfNull(program);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(threads);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(threads, MaxThreads);
        Task<T>[] ranks = Array.ConvertAll(ThreadTransport.Connect(threads), transport => Start(() => OnRank(program, transport)));
        // No rank ends well unless all do, so the first to end tells, even if another is stuck.
        if (ranks[Task.WaitAny(ranks)].Exception?.InnerException is RankFailedException failure)
            ranks[failure.Rank].GetAwaiter().GetResult();
        return Array.ConvertAll(ranks, rank => rank.GetAwaiter().GetResult())[0];
    }

    private static T OnRank<T>(Func<Communicator, T> program, ITransport transport)
    {
        var links = new Links(transport);
        T result = default!;
        try
        {
            result = program(new Communicator(links));
        }
        catch (Exception exception)
        {
            links.Fail(exception);
        }
        links.Close();
        return result;
    }

    private static Task<T> Start<T>(Func<T> rank)
    {
        CultureInfo culture = CultureInfo.CurrentCulture;
        // The ranks must not share the caller's working tape.
        using (ExecutionContext.SuppressFlow())
        {
            return Task.Factory.StartNew(
                () =>
                {
                    CultureInfo.CurrentCulture = culture;
                    return rank();
                },
                CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
    }
}
