namespace AdGen;

/// <summary>The messages that more than one place gives.</summary>
internal static class Errors
{
    public static InvalidOperationException ForeignVariable() => new(
        "This variable belongs to another tape, or to a tape that has been cleared or disposed. " +
        "Make a new variable from its .Value with tape.Variable(...), or use it while its own tape is the working tape. A step function gets its variables as parameters, and makes new ones on Tape.Working.");

    public static InvalidOperationException CapturedVariable() => new(
        "A tagged method, a rule or a block used a variable of the working tape that was not passed to it, " +
        "so its derivative would be lost. Pass the variable as an argument.");

    public static InvalidOperationException TapeIsSweeping() => new(
        "The tape is in the middle of a sweep, so it cannot be written, cleared or swept again. " +
        "Give each thread, and each rule that needs one, a tape of its own with Tape.Begin().");

    public static string Constant(string use) =>
        $"This value is a constant, so it {use}. Make it with tape.Variable(...), or compute it from such a variable while annotating.";

    public static void RequireLength(int expected, int actual, string what, string parameter)
    {
        if (actual != expected)
            throw new ArgumentException($"The {parameter} has {actual} elements, but {what} {expected}.", parameter);
    }
}
