namespace AdGenerator.Tests.Language;

/// <summary>Bodies that must neither hang the compiler nor end the process.</summary>
[Parallelizable]
public class LimitTests
{
    // Each local reads the one before it twice, so a pass that follows them without a memo takes 2^40 steps.
    private static readonly string Mixing = string.Join(
        '\n',
        Enumerable.Range(0, 40)
            .Select(n => $"ulong state{n + 1} = (state{n} ^ (state{n} >> 29)) * 6364136223846793005UL;"));

    private static readonly Corpus Cases = new(
    [
        new("LongChainOfIntegerLocals", $$"""
            double sum = 0;
            for (int i = 0; i < x.Length; i++)
            {
                ulong state0 = (ulong)i + 1;
                {{Mixing}}
                sum += (state40 >> 60) * x[i] * x[i];
            }
            return sum;
            """),

        // F fits in the thread's stack. The sweeps have larger frames, and may not.
        new("DeepRecursion", """
            return OnSmallStack(() => Nest(x));
            """, Members: """
            [Differentiable]
            public static double Nest(double[] values) => Descend(values, 30_000);
            static double Descend(double[] values, int depth) =>
                depth == 0 ? values[0] : Math.Sin(Descend(values, depth - 1)) * 0.5 + values[1];
            public static double OnSmallStack(Func<double> work)
            {
                var task = new System.Threading.Tasks.Task<double>(work);
                new System.Threading.Thread(task.RunSynchronously, maxStackSize: 4 << 20).Start();
                return task.GetAwaiter().GetResult();
            }
            """, Gradient: """
            return Model.OnSmallStack(() => Model.GradientOfNest(x, gradient));
            """, MayThrow: typeof(InsufficientExecutionStackException)),
    ]);

    [TestCaseSource(nameof(Cases))]
    public void Holds(string name) => Cases.Check(name);
}
