namespace AdGen.Torch;

/// <summary>The native library behind TorchSharp.</summary>
public static class TorchLibrary
{
    /// <summary>Loads it now. Call this before any other use of torch, for a message that says what is missing.</summary>
    /// <exception cref="DllNotFoundException">It is not installed, or needs a newer C++ library.</exception>
    public static void Load()
    {
        try
        {
            zeros(1).Dispose();
        }
        catch (Exception exception) when (exception is TypeInitializationException or DllNotFoundException or NotSupportedException)
        {
            throw new DllNotFoundException(
                "libtorch could not be loaded. Add the package for this machine, such as libtorch-cpu-linux-x64 2.10.0. " +
                "On Linux it also needs a libstdc++ with GLIBCXX_3.4.32, which Debian 13 and Ubuntu 24.04 have and Debian 12 lacks.", exception);
        }
    }
}
