namespace AdGenerator.Ir;

/// <summary>Checks what every stage relies on. The tests run it after each pass.</summary>
internal static class Verifier
{
    /// <summary>What is wrong with some statements, if anything.</summary>
    public static IEnumerable<string> Faults(List<Statement> body) =>
    [
        .. body.Exits().Select(flag => $"the jump to '{flag}' is outside its region"),
        .. body.All().Select(Fault).OfType<string>(),
        .. body.Parts().Select(Fault).OfType<string>(),
    ];

    private static string? Fault(Statement statement) => statement switch
    {
        Assign { Target: not (Read or Element or Ambient or Intrinsic) } =>
            "an assignment has no variable or element for its target",
        Assign assign when assign.Target.Kind != assign.Value.Kind =>
            $"a {assign.Value.Kind} is assigned to a {assign.Target.Kind}",
        Assign { Target.IsRepeatable: false, Target: Element } => "the place of an element has side effects",
        Assign { Value: Call, Variable: null } => "a function's result goes straight to an element",
        If test when test.Condition.Type != IrType.Bool => "a condition is no bool",
        While { Condition.IsRepeatable: false } => "a loop's condition has side effects",
        For { HasRepeatableBounds: false } => "a loop's bound has side effects",
        For loop when loop.First.Type != IrType.Int || loop.End.Type != IrType.Int => "a loop's bound is no int",
        For loop when loop.Body.AllWrites().Contains(loop.Counter) =>
            $"the counter '{loop.Counter}' changes inside its loop",
        For loop when loop.Body.Exits().Any() => "a jump leaves a counted loop",
        _ => null,
    };

    private static string? Fault(Expr node) => node switch
    {
        Tokens => "source text stands outside an opaque node",
        Opaque opaque when opaque.Assigned.Any(place => opaque.Inputs[place] is not Read) =>
            "opaque code has lost a variable that it assigns",
        Arithmetic or Negate or ChainProduct when node.Children.Any(operand => operand.Kind != Kind.Real) =>
            "arithmetic has a plain operand",
        Lift { Operand.Type.IsIntOrDouble: false } => "something other than an int or a double is lifted",
        Element element when element.Index.Type != IrType.Int => "an index is no int",
        Binary or Unary or Conditional or Cast or ArrayElement or FieldAccess
            when node.Children.Any(HasHiddenEffects) =>
            "an operand has side effects, which only a whole statement may have",
        _ when node.Children.Any(child => child is Call) => "a function with slopes is part of an expression",
        _ => null,
    };

    private static bool HasHiddenEffects(Expr operand) =>
        operand is Invoke or Opaque or Remembered or Store && operand.Impurity == Purity.Effects;
}
