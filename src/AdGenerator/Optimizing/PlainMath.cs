using System.Text;
using System.Text.RegularExpressions;
using AdGenerator.Ir;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdGenerator.Optimizing;

/// <summary>Takes copied C# apart, as far as it is arithmetic on ints and doubles, or reads arrays of doubles.</summary>
internal static class PlainMath
{
    public const string ElementShape = "#[$]";
    private const string HoleName = "__hole";
    private static readonly Regex NamedHole = new(HoleName + @"(\d+)"), SpanOfDoubles = new(@"^global::System\.(ReadOnly)?Span<double>$");

    /// <summary>The same expression with a node for each operation. A piece of text with anything else in it stays as it is.</summary>
    public static Expr Expand(Expr expression)
    {
        if (expression is not Code { Kind: Kind.Plain, Writes.Count: 0, Purity: < Purity.Effects, Parts.Count: > 0 } code || code.Text.Contains(HoleName))
            return expression;
        (var text, int next) = (new StringBuilder(), 0);
        foreach (char c in code.Text)
            _ = c is Code.Hole or Code.OperandHole ? text.Append(HoleName).Append(next++) : text.Append(c);
        ExpressionSyntax syntax = SyntaxFactory.ParseExpression(text.ToString());
        return !syntax.ContainsDiagnostics && Read(syntax, code) is { } tree && tree.Type.TrimEnd('?') == code.Type.TrimEnd('?') ? tree : expression;
    }

    /// <summary>The operator of a node that <see cref="Expand"/> made of one of + - * /.</summary>
    public static char? OperatorOf(Expr node) => node is Code { Shape: ['#', ' ', '+' or '-' or '*' or '/', ' ', '#'] shape, Parts: [var left, var right] } && IsNumber(left) && IsNumber(right) ? shape[2] : null;

    public static bool IsNumber(Expr node) => node.Type is "int" or "double";

    public static bool IsLength(Expr node) => node is Code { Type: "int", IsPrimary: true } code && code.Text.EndsWith(".Length", StringComparison.Ordinal);

    /// <summary>The same arithmetic on active numbers, if the expanded node is arithmetic on doubles. Null if not, or if an operand gives null.</summary>
    public static Expr? OnNumbers(Expr node, Func<Expr, Expr?> operand) => node switch
    {
        Code { Type: "double", Parts: [var a, var b] } when OperatorOf(node) is { } symbol => operand(a) is { } left && operand(b) is { } right ? new Arithmetic(symbol, left, right) : null,
        Code { Type: "double", Shape: "-#", Parts: [{ Type: "double" } a] } => operand(a) is { } negated ? new Negate(negated) : null,
        Code { Shape: "(double)#", Parts: [var a] } when IsNumber(a) => operand(a),
        _ => null,
    };

    private static Expr? Read(ExpressionSyntax syntax, Code whole) => syntax switch
    {
        ParenthesizedExpressionSyntax inner => Read(inner.Expression, whole),
        IdentifierNameSyntax name when NamedHole.Match(name.Identifier.Text) is { Success: true } hole => Expand(Part(hole, whole)),
        LiteralExpressionSyntax { Token.Value: int or double } literal => Code.Of(Kind.Plain, literal.Token.Value is int ? "int" : "double", literal.Token.Text),
        BinaryExpressionSyntax { OperatorToken.Text: "+" or "-" or "*" or "/" } binary when Read(binary.Left, whole) is { } left && Read(binary.Right, whole) is { } right && IsNumber(left) && IsNumber(right) =>
            Code.Of(Kind.Plain, left.Type == right.Type ? left.Type : "double", $"# {binary.OperatorToken.Text} #", left, right),
        PrefixUnaryExpressionSyntax { OperatorToken.Text: "-" } negation when Read(negation.Operand, whole) is { } operand && IsNumber(operand) => Code.Of(Kind.Plain, operand.Type, "-#", operand),
        CastExpressionSyntax { Type: PredefinedTypeSyntax { Keyword.Text: "double" } } cast when Read(cast.Expression, whole) is { } operand && IsNumber(operand) => Code.Of(Kind.Plain, "double", "(double)#", operand),
        ElementAccessExpressionSyntax { ArgumentList.Arguments: [{ NameColon: null } argument] } access
            when Read(access.Expression, whole) is { } array && ElementType(array.Type.TrimEnd('?')) is { } type && Read(argument.Expression, whole) is { Type: "int" } index =>
            Code.Of(Kind.Plain, type, ElementShape, array, index) with { Purity = Purity.ReadsHeap },
        MemberAccessExpressionSyntax { Name.Identifier.Text: "Length" } length when Read(length.Expression, whole) is { } array && (array.Kind != Kind.Plain || ElementType(array.Type.TrimEnd('?')) is not null) =>
            Code.Int("#.Length", array),
        MemberAccessExpressionSyntax { Name.Identifier.Text: "PI" or "E" or "Tau" } constant when constant.Expression.ToString() == "global::System.Math" => Code.Of(Kind.Plain, "double", constant.ToString()),
        _ => null,
    };

    private static Expr Part(Match hole, Code whole) => whole.Parts[int.Parse(hole.Groups[1].Value, System.Globalization.CultureInfo.InvariantCulture)];

    private static string? ElementType(string array) => array is "double[]" or "double[][]" or "int[]" ? array[..^2] : SpanOfDoubles.IsMatch(array) ? "double" : null;
}
