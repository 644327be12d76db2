namespace AdGen.Tests;

public class LifetimeTests
{
    [Test]
    public void StaleVariablesThrowButKeepTheirValues([Values] bool cleared, [Values] bool onAnotherTape)
    {
        using Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(2.0) + 1;
        AdVector v = tape.Variable([1.0, 2.0]), written = [x, x];
        var j = new ReducedFunctional(x * x, x);
        if (cleared)
            tape.Clear();
        else
            tape.Dispose();
        using Tape? other = onAnotherTape ? Tape.Begin() : null;

        Action[] uses = [() => _ = x * 2, () => _ = Math.Sin(x), () => _ = (bool)(x > 0), () => _ = v[0], () => _ = v * 2, () => written.Sum(), () => Model.Softplus(x), () => Model.Scale(v, 2), () => _ = x.BlockVariable];
        foreach (Action use in uses)
            Fails<InvalidOperationException>(use, "cleared or disposed", "tape.Variable");
        Fails<InvalidOperationException>(() => j.Derivative(), cleared ? "cleared" : "disposed");
        Close([x.Value, .. v.Value, .. written.Value, .. written.ToArray()], [3, 1, 2, 3, 3, 3, 3]);
    }

    [Test]
    public void GradientsOutliveTheirTapeAndEachOther()
    {
        Tape tape = Tape.Begin();
        AdScalar x = tape.Variable(2.0);
        Gradients first = tape.Gradient(x * x), second = tape.Gradient(x * x * x);
        tape.Dispose();
        Close([first[x], second[x]], [4, 12]);
    }

    [Test]
    public void ABufferCanBeRefilledOnANewTape()
    {
        var buffer = new AdVector(2);
        for (int round = 1; round <= 2; round++)
        {
            using Tape tape = Tape.Begin();
            AdScalar x = tape.Variable(round);
            (buffer[0], buffer[1]) = (x, x * x);
            Close(tape.Gradient(buffer.Sum())[x], 1 + 2 * round);
        }
    }

    [Test]
    public void TapesCanBeDisposedOutOfOrder()
    {
        Tape outer = Tape.Begin(), inner = Tape.Begin();
        outer.Dispose();
        Assert.That(Tape.Working, Is.SameAs(inner));
        inner.Dispose();
        Assert.That(Tape.Working, Is.Null);
    }

    [Test]
    public void NestedDerivativesNeverMixTheirPerturbations()
    {
        Fails<InvalidOperationException>(() => Ad.Derivative(x => x * Ad.Derivative(y => x + y, 1), 1), "another tape");
        Fails<InvalidOperationException>(() => Ad.Derivative(x => x * Tape.Working!.Gradient(x * x)[x], 2), "inside the function");
        Close(Ad.Derivative(x => x * Ad.Derivative(y => y * y, 3), 1), 6);
        Assert.That(Tape.Working, Is.Null);
    }

    [Test]
    public void AMillionOperationsNeedNoStackAndNoAllocation()
    {
        Close(Run().Derivative, 2.718280469, 1e-9);
        Assert.That(Run().Allocated, Is.LessThan(100_000));

        static (double Derivative, long Allocated) Run()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            using Tape tape = Tape.Begin();
            AdScalar x = tape.Variable(1.0), y = x;
            for (int i = 0; i < 1_000_000; i++)
                y *= 1.000001;
            return (tape.Gradient(y)[x], GC.GetAllocatedBytesForCurrentThread() - before);
        }
    }

    [Test]
    public void ReplaysGrowNeitherTheTapeNorTheHeap()
    {
        using Tape tape = Tape.Begin();
        AdVector v = tape.Variable(new double[1000]);
        var j = new ReducedFunctional(Model.Scale(Math.Sin(v), v[0]).Sum(), v);
        (int blocks, long heap) = (tape.Blocks.Count, GC.GetTotalMemory(forceFullCollection: true));
        for (int cycle = 0; cycle < 1000; cycle++)
        {
            j.Evaluate([.. Enumerable.Repeat(cycle * 1e-3, 1000)]);
            Close(j.Derivative()[1], cycle * 1e-3 * Math.Cos(cycle * 1e-3));
        }
        Assert.That(tape.Blocks, Has.Count.EqualTo(blocks));
        Assert.That(GC.GetTotalMemory(forceFullCollection: true) - heap, Is.LessThan(2_000_000), "One vector kept for each cycle would be 8 MB.");
    }

    [Test]
    public void TapesOnDifferentThreadsAreIndependent()
    {
        double[] slopes = new double[10_000];
        Parallel.For(0, slopes.Length, i =>
        {
            using Tape tape = Tape.Begin();
            AdScalar x = tape.Variable(i * 1e-3);
            slopes[i] = tape.Gradient(x * Math.Sin(x) + Model.Softplus(x))[x];
        });
        Close(slopes, [.. slopes.Select((_, i) => i * 1e-3).Select(x => Math.Sin(x) + x * Math.Cos(x) + 1 / (1 + Math.Exp(-x)))]);
    }

    [Test]
    public async Task RecordingFollowsTheAsyncFlow()
    {
        double[] slopes = await Task.WhenAll(Enumerable.Range(1, 50).Select(async i =>
        {
            using Tape tape = Tape.Begin();
            AdScalar x = tape.Variable(i), y = x * x;
            await Task.Yield();
            y = await Task.Run(() => y * x);
            using (Tape.StopAnnotating())
            {
                await Task.Delay(1);
                Assert.That((y * x).IsConstant);
            }
            return tape.Gradient(y * x)[x];
        }));
        Close(slopes, [.. Enumerable.Range(1, 50).Select(i => 4.0 * i * i * i)]);
    }

    [Test]
    public void SeveralThreadsCanWriteOneTape()
    {
        const int N = 20_000;
        using Tape tape = Tape.Begin();
        AdScalar k = tape.Variable(0.5);
        AdVector v = tape.Variable([.. Enumerable.Range(0, N).Select(i => i * 1e-4)]), w = new(N);
        Thread[] threads = [.. Enumerable.Range(0, 4).Select(first => new Thread(() =>
        {
            for (int i = first; i < N; i += 4)
            {
                w[i] = Model.Softplus(k * v[i]);
                w[i] += v[i] * v[i];
            }
        }))];
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        Close(tape.Gradient(w.Sum())[v], [.. v.ToArray().Select(x => 0.5 / (1 + Math.Exp(-0.5 * x)) + 2 * x)]);
    }
}
