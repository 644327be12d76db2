using System.Runtime.InteropServices;

namespace AdGen.Native;

/// <summary>Finds a native library, and starts it without harm to the runtime.</summary>
internal static unsafe partial class NativeLoader
{
    /// <summary>Interrupt, illegal instruction, abort, bus error, arithmetic error, segmentation fault and termination.</summary>
    private static readonly int[] RuntimeSignals = [2, 4, 6, 7, 8, 11, 15];

    /// <summary>Loads the library that an environment variable names, or else the first of some that is there.</summary>
    public static nint Load(string what, string variable, string[] names, string debianPackage)
    {
        string[] candidates = Environment.GetEnvironmentVariable(variable) is { Length: > 0 } chosen ? [chosen] : names;
        foreach (string name in candidates)
        {
            if (NativeLibrary.TryLoad(name, out nint library))
                return library;
        }
        throw new DllNotFoundException(
            $"{what} could not be loaded as {string.Join(" or ", candidates)}. Install it (on Debian: apt-get install {debianPackage}), or set {variable} to the path of its library.");
    }

    /// <summary>The runtime turns a segmentation fault into a NullReferenceException. MPI and what it loads take that signal, and would kill the process.</summary>
    public static void KeepingSignalHandlers(Action start)
    {
        const int MostBytesOfAnAction = 256;
        if (!OperatingSystem.IsLinux())
        {
            start();
            return;
        }
        byte* saved = stackalloc byte[RuntimeSignals.Length * MostBytesOfAnAction];
        for (int i = 0; i < RuntimeSignals.Length; i++)
            SignalAction(RuntimeSignals[i], null, saved + i * MostBytesOfAnAction);
        try
        {
            start();
        }
        finally
        {
            for (int i = 0; i < RuntimeSignals.Length; i++)
                SignalAction(RuntimeSignals[i], saved + i * MostBytesOfAnAction, null);
        }
    }

    [LibraryImport("libc", EntryPoint = "sigaction")]
    private static partial void SignalAction(int signal, byte* action, byte* oldAction);
}
