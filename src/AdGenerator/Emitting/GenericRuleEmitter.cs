using AdGenerator.Lowering;
using AdGenerator.Model;
using AdGenerator.Optimizing;
using AdGenerator.Printing;

namespace AdGenerator.Emitting;

/// <summary>
/// Writes the body of a first-order rule again for any number type, which gives the block every higher order.
/// </summary>
internal static class GenericRuleEmitter
{
    public static TaggedMethod Complete(TaggedMethod method, Rule rule, LoweredBody body, Tuning tuning)
    {
        var code = new CodeWriter();
        var target = Target.For(body.Setting, method.BlockName);
        Vocabulary words = target.Words;
        string[] head =
        [
            $"/// <summary><c>{rule.Name}</c> on any number type.</summary>",
            $"protected override void ApplyDifferentiated<{words.Number}>({words.Support("NumberPorts")} ports)",
        ];
        new SweepEmitter(body.Program, target, code, tuning).Primal(
            new MethodFrame(head) { Workspace = "ports.Work" }, body.Program.Body);
        return method with { GenericRule = BodyEmitter.Finish(code, body, target, []), GenericRuleForm = rule.Form };
    }
}
