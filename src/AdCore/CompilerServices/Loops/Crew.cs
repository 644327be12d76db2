using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace AdGen.CompilerServices;

/// <summary>
/// Runs the parts of a loop on the caller's thread and some of the pool's. These wait a moment for the next loop, as those of
/// <see cref="Parallel"/> do not: a thread that is woken can take as long to reach another core as a whole gradient takes.
/// </summary>
internal static class Crew
{
    private static readonly TimeSpan Linger = TimeSpan.FromMilliseconds(2);
    private static readonly ConcurrentQueue<Job> Offers = [];
    private static int helpers;

    /// <summary>Returns when all parts have ended, and throws what the first that failed threw.</summary>
    public static void Run(int parts, Action<int> run)
    {
        var job = new Job(parts, run);
        for (int offer = 1; offer < parts; offer++)
        {
            Offers.Enqueue(job);
            if (Interlocked.Increment(ref helpers) < Environment.ProcessorCount)
                ThreadPool.UnsafeQueueUserWorkItem(static _ => Help(), null);
            else
                Interlocked.Decrement(ref helpers);
        }
        job.Work();
        job.Finish();
    }

    private static void Help()
    {
        for (long idleSince = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(idleSince) < Linger; Thread.Yield())
        {
            while (Offers.TryDequeue(out Job? job))
            {
                job.Work();
                idleSince = Stopwatch.GetTimestamp();
            }
        }
        Interlocked.Decrement(ref helpers);
    }

    private sealed class Job(int parts, Action<int> run)
    {
        private readonly Exception?[] failures = new Exception?[parts];
        private int taken, ended;

        public void Work()
        {
            for (int part; (part = Interlocked.Increment(ref taken) - 1) < parts; Interlocked.Increment(ref ended))
            {
                try
                {
                    run(part);
                }
                catch (Exception exception)
                {
                    failures[part] = exception;
                }
            }
        }

        public void Finish()
        {
            for (long since = Stopwatch.GetTimestamp(); Volatile.Read(ref ended) < parts;)
                Thread.Sleep(Stopwatch.GetElapsedTime(since) < Linger ? 0 : 1);
            if (Array.Find(failures, failure => failure is not null) is { } first)
                ExceptionDispatchInfo.Throw(first);
        }
    }
}
