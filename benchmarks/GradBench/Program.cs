using System.Globalization;
using GradBench;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
switch (args)
{
    case [] or ["--tape"]:
        var protocol = new Protocol(usesTape: args is ["--tape"]);
        while (Console.ReadLine() is { } line)
        {
            if (!string.IsNullOrWhiteSpace(line))
                Console.WriteLine(protocol.Answer(line));
        }
        return 0;
    case ["table", .. string[] names] when names.All(TimedInputs.Names.Contains):
        return Comparison.Print(names.Length == 0 ? TimedInputs.Names : names);
    default:
        Console.Error.WriteLine($"Usage: GradBench [--tape], to answer messages on standard input; or GradBench table [{string.Join(" | ", TimedInputs.Names)}]...");
        return 2;
}
