using System.ComponentModel;
using System.Diagnostics;

namespace AdGen.Tests;

/// <summary>Runs this assembly as a program.</summary>
internal static class ChildProcess
{
    public static (int ExitCode, string Output) Run(string[] launcher, string scenario, params (string Name, string Value)[] environment)
    {
        string[] command = [.. launcher, Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", typeof(ChildProcess).Assembly.Location, scenario];
        var start = new ProcessStartInfo(command[0], command[1..]) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true };
        // A launcher may give its processes a terminal, to which the runtime would write control codes.
        start.Environment["TERM"] = "dumb";
        foreach ((string name, string value) in environment)
            start.Environment[name] = value;
        using var process = new Process { StartInfo = start };
        try
        {
            process.Start();
        }
        catch (Win32Exception)
        {
            Assert.Ignore($"{command[0]} is not installed. See docs/mpi.md.");
        }
        process.StandardInput.Close();
        (Task<string> output, Task<string> errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        if (!process.WaitForExit(TimeSpan.FromMinutes(2)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"It hung.\n{output.Result}{errors.Result}");
        }
        return (process.ExitCode, output.Result + errors.Result);
    }
}
