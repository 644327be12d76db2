using AdGenerator.Emitting;
using AdGenerator.Ir;

namespace AdGenerator.Printing;

/// <summary>
/// Prints the statements of one function, declaring each variable in the smallest block that holds its uses. It also
/// prints what is gone before code is generated, such as jumps, so that it can dump the IR at any stage.
/// </summary>
internal sealed class StatementPrinter
{
    private readonly List<Statement> body;
    private readonly Vocabulary words;
    private readonly NameScope names;
    private readonly ExpressionPrinter expressions;
    private readonly Scopes scopes;
    private readonly CodeWriter code;
    private readonly LineDirectives lines;
    private readonly bool hasStackMemory;

    public StatementPrinter(List<Statement> body, Target target, CodeWriter code)
    {
        this.body = body;
        this.code = code;
        words = target.Words;
        names = new NameScope(words);
        expressions = new ExpressionPrinter(target, names);
        scopes = new Scopes(body);
        lines = new LineDirectives(code);
        List<Expr> parts = body.Parts();
        names.Reserve(parts);
        hasStackMemory = parts.Exists(part =>
            part.Type.IsStackOnly && part is NewArray or ListOf or Opaque or Cast { Operand.Type.IsStruct: true });
    }

    /// <summary>Names a parameter of the function, which must be done before its body is printed.</summary>
    public string Parameter(Variable parameter) =>
        $"{(parameter.IsReference ? "ref " : "")}{words.Type(parameter.Type)} {names[parameter]}";

    public void Print()
    {
        Block(body);
        lines.MapTo(null);
    }

    private static string Step(string name, int step) => step switch
    {
        1 => name + "++",
        -1 => name + "--",
        _ => FormattableString.Invariant($"{name} {(step > 0 ? '+' : '-')}= {Math.Abs((long)step)}"),
    };

    private static bool CanStandAlone(Expr action) => action.Type == IrType.Void
        || action is LocalCall or Invoke { Method.MethodKind: MethodKind.Ordinary or MethodKind.DelegateInvoke };

    private string Declare(Variable variable)
    {
        // A span with one value takes its scope from that.
        bool isScoped = variable is { IsReference: false, Type.IsStackOnly: true }
            && hasStackMemory
            && !scopes.IsFixed(variable);
        return (isScoped ? "scoped " : "") + Parameter(variable);
    }

    private string DefaultOf(Variable variable) =>
        variable.IsReference
            ? $"ref global::System.Runtime.CompilerServices.Unsafe.NullRef<{words.Type(variable.Type)}>()"
            : "default";

    private void Block(List<Statement> block)
    {
        var locals = new Locals(block, scopes, names);
        for (int i = 0; i < block.Count; i++)
        {
            foreach (Variable local in locals.NeededBefore(i))
                lines.Write($"{Declare(local)} = {DefaultOf(local)};", null);
            Print(block[i], locals);
        }
        locals.Release();
    }

    private void Print(Statement statement, Locals locals)
    {
        SourceLine? line = statement.Hazards == Hazards.None ? null : statement.Line;
        switch (statement)
        {
            case Comment comment:
                lines.MapTo(null);
                code.Gap();
                code.Line("// " + comment.Text);
                break;
            case Assign assign:
                lines.Write(Assignment(assign, locals) + ";", line);
                break;
            case Do action:
                Action(action.Action, line);
                break;
            case Paired paired:
                if (paired.Forward is not null)
                    Action(paired.Forward, line);
                if (paired.Reverse is not null)
                    Nested("reverse", null, [paired.Reverse]);
                break;
            case Throw thrown:
                lines.Write($"throw {expressions.Text(thrown.Exception)};", line);
                break;
            case Return exit:
                lines.Write(exit.Value is null ? "return;" : $"return {expressions.Text(exit.Value)};", line);
                break;
            case If test:
                Branch(test, line);
                break;
            case While loop:
                Loop(loop, line);
                break;
            case For loop:
                Loop(loop, line);
                break;
            case Region region:
                Nested($"region {names[region.Flag]}", null, region.Body);
                break;
            case Jump jump:
                lines.Write($"leave {names[jump.Flag]};", null);
                break;
        }
    }

    private string Assignment(Assign assign, Locals locals)
    {
        if (assign.Variable is { } variable
            && ReferenceEquals(scopes.Declaration(variable), assign)
            && !locals.IsReused(variable))
            return $"{Declare(variable)} = {expressions.Text(assign.Value)}";
        string target = expressions.Text(assign.Target);
        return assign.Value is Arithmetic update && update.Left == assign.Target
            ? $"{target} {Printed.SymbolOf(update.Operator)}= {expressions.Text(update.Right)}"
            : $"{target} = {expressions.Text(assign.Value)}";
    }

    private void Action(Expr action, SourceLine? line)
    {
        if (action is Guarded guarded)
        {
            Nested(
                $"using ({expressions.Text(guarded.Resource)})",
                null,
                () => guarded.Steps.ToList().ForEach(step => Action(step, line)));
            return;
        }
        bool? isChecked = action switch
        {
            Opaque opaque when opaque.Type == IrType.Void => opaque.IsChecked,
            Invoke { Method: { MethodKind: MethodKind.UserDefinedOperator, IsStatic: false } method } =>
                Microsoft.CodeAnalysis.CSharp.SyntaxFacts.IsCheckedOperator(method.Name),
            _ => expressions.IsChecked,
        };
        string text = expressions.Within(isChecked, () => expressions.Text(action));
        string statement = action is Opaque { IsStatement: true }
            ? text
            : $"{(CanStandAlone(action) ? "" : "_ = ")}{text};";
        lines.Write(
            isChecked == expressions.IsChecked
                ? statement
                : $"{(isChecked == true ? "checked" : "unchecked")} {{ {statement} }}",
            line);
    }

    private void Branch(If test, SourceLine? line)
    {
        if (test is { Then: [], Else: [_, ..] })
            test = test with { Condition = test.Condition.Not(), Then = test.Else, Else = [] };
        Nested($"if ({expressions.Text(test.Condition)})", line, test.Then);
        if (test.Else.Count > 0)
            Nested("else", null, test.Else);
    }

    private void Loop(While loop, SourceLine? line)
    {
        if (loop.Finally.Count == 0)
        {
            Nested($"while ({expressions.Text(loop.Condition)})", line, loop.Body);
            return;
        }
        Nested("try", null, () => Loop(loop with { Finally = [.. loop.Finally.Take(loop.Finally.Count - 1)] }, line));
        Nested("finally", null, () => Action(loop.Finally[^1], line));
    }

    private void Loop(For loop, SourceLine? line)
    {
        string first = expressions.Text(loop.First), counter = names.Declare(loop.Counter);
        string condition = expressions.Text(new Read(loop.Counter).Compare(loop.Comparison, loop.End));
        Nested($"for (int {counter} = {first}; {condition}; {Step(counter, loop.Step)})", line, loop.Body);
        names.Release(loop.Counter);
    }

    private void Nested(string head, SourceLine? line, List<Statement> block) => Nested(head, line, () => Block(block));

    private void Nested(string head, SourceLine? line, Action print)
    {
        lines.Write(head, line);
        code.Open();
        print();
        code.Close();
    }
}
