using System.Text;
using System.Text.RegularExpressions;
using AdGenerator.Ir;
using AdGenerator.Transforming;

namespace AdGenerator.Emitting;

/// <summary>Prints a body without jumps, declaring each variable in the smallest block that holds its uses.</summary>
internal sealed class Printer(Scopes scopes, CodeWriter code, bool hasStackMemory)
{
    private static readonly Regex EndsInABlock = new(@"^(try|using|lock|if|unsafe|fixed)\b.*\}$", RegexOptions.Singleline);

    public static void Print(List<Statement> body, CodeWriter code) => new Printer(new Scopes(body), code, body.All().SelectMany(statement => statement.Expressions)
        .SelectMany(expression => expression.All).Any(part => part is Code source && (source.Text.Contains("stackalloc") || source.Text.Contains("([")))).Block(body);

    private static string Text(Expr expression) => expression switch
    {
        Read read => read.Variable.Name,
        Element { IsAdjoint: true } element => $"{Operand(element.Cells)}.Adjoint({Text(element.Index)})",
        Element element => $"{Operand(element.Cells)}[{Text(element.Index)}]",
        Negate negation => "-" + Operand(negation.Operand),
        Call call => Text(call.Value),
        Arithmetic node => $"{Side(node.Left, Precedence(node))} {node.Operator} {Side(node.Right, Precedence(node) + 1)}",
        _ => Fill((Code)expression),
    };

    private static int Precedence(Expr expression) => expression switch
    {
        Arithmetic { Operator: '+' or '-' } => 1,
        Arithmetic => 2,
        Negate => 3,
        Code { IsPrimary: false } => 0,
        _ => 4,
    };

    private static string Side(Expr expression, int lowest) => Precedence(expression) >= lowest ? Text(expression) : $"({Text(expression)})";

    private static string Operand(Expr expression) => Side(expression, 4);

    private static string Fill(Code code)
    {
        var text = new StringBuilder();
        int next = 0;
        foreach (char c in code.Text)
            _ = c == Code.Hole ? text.Append(Text(code.Parts[next++])) : c == Code.OperandHole ? text.Append(Operand(code.Parts[next++])) : text.Append(c);
        return text.ToString();
    }

    private static string Step(string name, int step) => step switch
    {
        1 => name + "++",
        -1 => name + "--",
        _ => FormattableString.Invariant($"{name} {(step > 0 ? '+' : '-')}= {Math.Abs(step)}"),
    };

    // A span with one value takes its scope from that.
    private string Declare(Variable variable) => $"{(variable.IsStackOnly && hasStackMemory && !scopes.IsFixed(variable) ? "scoped " : "")}{variable.Type} {variable.Name}";

    private void Block(List<Statement> block)
    {
        List<Variable> undeclared = [.. scopes.LocalsOf(block).Where(local => scopes.Declaration(local) is null)];
        foreach (Statement statement in block)
        {
            if (undeclared.Count > 0)
            {
                HashSet<Variable> mentioned = [.. new[] { statement }.Variables()];
                code.Lines(undeclared.Where(mentioned.Contains).Select(local => $"{Declare(local)} = default;"));
                undeclared.RemoveAll(mentioned.Contains);
            }
            Print(statement);
        }
    }

    private void Print(Statement statement)
    {
        switch (statement)
        {
            case Comment comment:
                code.Gap();
                code.Line("// " + comment.Text);
                break;
            case Assign { Target: Read target } assign when ReferenceEquals(scopes.Declaration(target.Variable), assign):
                code.Line($"{Declare(target.Variable)} = {Text(assign.Value)};");
                break;
            case Assign { Value: Arithmetic update } assign when Text(update.Left) == Text(assign.Target):
                code.Line($"{Text(assign.Target)} {update.Operator}= {Text(update.Right)};");
                break;
            case Assign assign:
                code.Line($"{Text(assign.Target)} = {Text(assign.Value)};");
                break;
            case Do or Paired { Forward: not null }:
                string text = Text(statement.Expressions.First());
                code.Lines((text[^1] == ';' || EndsInABlock.IsMatch(text) ? text : text + ";").Split('\n'));
                break;
            case If { Then: [], Else: [_, ..] } test:
                Nested($"if (!{Operand(test.Condition)})", test.Else);
                break;
            case If test:
                Nested($"if ({Text(test.Condition)})", test.Then);
                if (test.Else.Count > 0)
                    Nested("else", test.Else);
                break;
            case While loop:
                Nested($"while ({Text(loop.Condition)})", loop.Body);
                break;
            case For loop:
                string counter = loop.Counter.Name;
                Nested($"for (int {counter} = {Text(loop.First)}; {counter} {loop.Comparison} {Operand(loop.End)}; {Step(counter, loop.Step)})", loop.Body);
                break;
        }
    }

    private void Nested(string head, List<Statement> block)
    {
        code.Line(head);
        code.Open();
        Block(block);
        code.Close();
    }
}
