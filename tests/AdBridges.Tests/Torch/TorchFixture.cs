using AdGen.Torch;

namespace AdGen.Tests;

[Category("Torch")]
public abstract class TorchFixture
{
    [OneTimeSetUp]
    public void RequireLibTorch()
    {
        try
        {
            TorchLibrary.Load();
        }
        catch (DllNotFoundException exception)
        {
            Assert.That(exception.Message, Does.Contain("libtorch-cpu"));
            Assert.Ignore($"{exception.Message} These tests get it with -p:WithLibTorch=true.");
        }
    }

    /// <summary>TorchSharp counts by thread, so a tensor that only a finalizer frees counts as a leak.</summary>
    protected static void LeaksNothing(Action cycle)
    {
        cycle();
        long Live() => TorchSharp.DisposeScopeManager.Statistics.TensorStatistics.ThreadTotalLiveCount;
        long before = Live();
        for (int i = 0; i < 1000; i++)
            cycle();
        Assert.That(Live(), Is.EqualTo(before));
    }
}
