using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace GradBench;

/// <summary>The C++ versions, compiled into a temporary directory and kept running, so that their rounds can take turns with ours.</summary>
internal sealed class CppProgram : IDisposable
{
    private readonly DirectoryInfo directory;
    private readonly string program;
    private Process? process;

    private CppProgram(DirectoryInfo directory, string program) => (this.directory, this.program) = (directory, program);

    /// <summary>Null if it cannot be compiled.</summary>
    public static CppProgram? Compile()
    {
        DirectoryInfo directory = Directory.CreateTempSubdirectory("gradbench-");
        string program = Path.Combine(directory.FullName, "workloads");
        try
        {
            using Process compiler = Process.Start("g++", ["-std=c++17", "-O3", "-march=native", Path.Combine(AppContext.BaseDirectory, "Cpp", "main.cpp"), "-ladolc", "-o", program]);
            compiler.WaitForExit();
            if (compiler.ExitCode == 0)
                return new(directory, program);
        }
        catch (Win32Exception)
        {
            // There is no compiler.
        }
        directory.Delete(recursive: true);
        return null;
    }

    /// <summary>Starts a new process, since ADOL-C stays slow at small tapes once it has recorded a large one.</summary>
    public void Load(string name, double[][] arrays)
    {
        Stop();
        process = Process.Start(new ProcessStartInfo(program) { WorkingDirectory = directory.FullName, RedirectStandardInput = true, RedirectStandardOutput = true });
        Ask($"load {name} {arrays.Length} {string.Join(' ', arrays.Select(array => $"{array.Length} {string.Join(' ', array)}"))}");
    }

    /// <param name="function">"plain" or "adolc".</param>
    public double[] Result(string function) => Ask("result " + function);

    /// <summary>The mean of as many calls as fill the time, and at least one.</summary>
    public double Milliseconds(string function, double atLeast) => Ask($"time {function} {atLeast}")[0];

    public void Dispose()
    {
        Stop();
        directory.Delete(recursive: true);
    }

    private void Stop()
    {
        process?.StandardInput.Close();
        process?.WaitForExit();
        process?.Dispose();
    }

    private double[] Ask(string request)
    {
        process!.StandardInput.WriteLine(request);
        string? line;
        // ADOL-C prints remarks of its own.
        do
            line = process.StandardOutput.ReadLine() ?? throw new IOException("The C++ program has stopped.");
        while (!line.StartsWith('='));
        return [.. line.Split(' ').Skip(1).Select(number => number.EndsWith("nan", StringComparison.Ordinal) ? double.NaN : double.Parse(number, CultureInfo.InvariantCulture))];
    }
}
