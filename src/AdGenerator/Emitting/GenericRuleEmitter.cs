using AdGenerator.Lowering;
using AdGenerator.Model;
using AdGenerator.Optimizing;

namespace AdGenerator.Emitting;

/// <summary>Writes the body of a first-order rule again for any number type, which gives the block every higher order.</summary>
internal static class GenericRuleEmitter
{
    public static TaggedMethod Complete(TaggedMethod method, Rule rule, Program program, Tuning tuning)
    {
        (var code, string number) = (new CodeWriter(), program.Words.Number);
        var sweeps = new SweepEmitter(program, code, tuning);
        sweeps.Primal(
            [$"/// <summary><c>{rule.Name}</c> on any number type.</summary>", $"protected override void ApplyDifferentiated<{number}>({program.Words.Support("NumberPorts")} ports)"],
            [$"{program.Words.Support("Workspace")} {program.Words.Work} = ports.Work;"], program.Body, []);
        return method with { GenericRule = sweeps.Finish(), GenericRuleForm = rule.Form };
    }
}
