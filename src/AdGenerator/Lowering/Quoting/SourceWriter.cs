using System.Runtime.CompilerServices;
using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>What copying a piece of source needs from the lowering around it.</summary>
internal sealed record QuotingTools(
    Bindings Bindings, Frames Frames, Assigner Assigner, Visibility Visibility, OmittedCalls Omitted, Imports Imports);

/// <summary>
/// Copies the tokens of a piece of the user's source, with a node in the place of all that Roslyn has bound in it.
/// </summary>
internal sealed class SourceWriter
{
    private readonly QuotingTools tools;
    private readonly SemanticModel model;
    private readonly IOperation whole;
    private readonly Dictionary<SyntaxNode, Expr> lowered;
    private readonly QuotedVariables variables;
    private readonly QuotedMembers members;

    /// <param name="tools">The lowering around it.</param>
    /// <param name="whole">The piece.</param>
    /// <param name="lowered">The parts of it that have been evaluated beforehand.</param>
    public SourceWriter(QuotingTools tools, IOperation whole, Dictionary<SyntaxNode, Expr> lowered)
    {
        this.tools = tools;
        this.whole = whole;
        this.lowered = lowered;
        model = whole.SemanticModel!;
        variables = new QuotedVariables(tools, whole);
        members = new QuotedMembers(tools, this);
        foreach (IOperation part in whole.Evaluated().Where(MayUseUnnamedMembers))
            members.RequireUnnamed(part);

        static bool MayUseUnnamedMembers(IOperation part) =>
            part.IsImplicit
                || part.Syntax is not ExpressionSyntax
                || part is IAssignmentOperation or IIncrementOrDecrementOperation;
    }

    /// <summary>The variables from outside that it may assign.</summary>
    public HashSet<Variable> Assigned => variables.Assigned;

    /// <summary>Whether it may write to memory through a name from outside.</summary>
    public bool WritesMemory => variables.WritesMemory;

    public static IrType TypeOf(IOperation operation) => operation.Type is { } type ? IrType.Of(type) : IrType.Unnamed;

    /// <summary>An operand as C# has it after its conversions, which the source may not show.</summary>
    public Expr Expression(IOperation operation)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (operation != whole && lowered.Find(operation.Syntax) is { } part)
            return variables.Embedded(part, operation);
        return operation switch
        {
            { ConstantValue.HasValue: true, Type: { } type } when tools.Visibility.CanName(type) =>
                new Literal(operation.ConstantValue.Value, IrType.Of(type)),
            IDefaultValueOperation { IsImplicit: true } => Literal.Default(TypeOf(operation)),
            IArrayCreationOperation { IsImplicit: true, Initializer: { } list }
                when operation.Syntax is not InitializerExpressionSyntax =>
                new ListOf([.. list.ElementValues.Select(Expression)], TypeOf(operation), Purity.Once),
            ICollectionExpressionOperation { IsImplicit: true } list =>
                new ListOf([.. list.Elements.Select(Expression)], TypeOf(operation), Purity.Once),
            IConversionOperation { IsImplicit: true } conversion =>
                Converted(Expression(conversion.Operand), conversion),
            IDelegateCreationOperation { IsImplicit: true } creation =>
                Converted(Expression(creation.Target), creation),
            IInstanceReferenceOperation { IsImplicit: true } => variables.This(operation),
            _ => InItsContext(Bound(operation) ?? Tokens(operation.Syntax, TypeOf(operation)), operation),
        };
    }

    /// <summary>The node's own tokens, and whatever stands for each of its children.</summary>
    public Tokens Tokens(SyntaxNode node, IrType type)
    {
        List<object> pieces = [];
        AddTokens(node, pieces);
        return new Tokens([.. pieces], type, IsPrimary(node));
    }

    private static bool IsPrimary(SyntaxNode node) =>
        node is SimpleNameSyntax or MemberAccessExpressionSyntax or InvocationExpressionSyntax
            or ElementAccessExpressionSyntax or ParenthesizedExpressionSyntax or LiteralExpressionSyntax
            or TupleExpressionSyntax or InterpolatedStringExpressionSyntax;

    private static string Escaped(string text) => SymbolDisplay.FormatLiteral(text, quote: true)[1..^1];

    private static void AddSpace(SyntaxToken token, List<object> pieces)
    {
        if (token.HasTrailingTrivia || token.GetNextToken().HasLeadingTrivia)
            pieces.Add(" ");
    }

    /// <summary>An operation leaves out the <c>checked</c> or <c>unchecked</c> that stands directly around it.</summary>
    private Expr InItsContext(Expr operand, IOperation operation)
    {
        SyntaxNode? around =
            operation.Syntax.Ancestors().FirstOrDefault(node => node is not ParenthesizedExpressionSyntax);
        return operation != whole && around is CheckedExpressionSyntax context
            ? new Tokens([context.Keyword.Text + "(", operand, ")"], operand.Type, IsPrimary: true)
            : operand;
    }

    private Expr Converted(Expr operand, IOperation conversion) =>
        conversion.Type is { } type && tools.Visibility.CanName(type) && operand.Type != IrType.Void
            ? new Cast(operand, IrType.Of(type)) { IsWidening = true }
            : operand;

    /// <summary>The node for an operation that names something. Null if its tokens will do.</summary>
    private Expr? Bound(IOperation operation) => operation switch
    {
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } =>
            variables.This(operation),
        _ when operation.Variable() is { } symbol => variables.Mention(symbol, operation),
        _ => members.Bound(operation),
    };

    private void Add(SyntaxNode node, List<object> pieces)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (Replacement(node) is not { } piece)
        {
            AddTokens(node, pieces);
            return;
        }
        pieces.Add(piece);
        AddSpace(node.GetLastToken(), pieces);
    }

    private object? Replacement(SyntaxNode node)
    {
        if (node is not ExpressionSyntax expression)
            return null;
        IOperation? operation = model.GetOperation(expression);
        if (lowered.Find(node) is { } part && node != whole.Syntax)
            return variables.Embedded(part, operation ?? whole);
        if (expression is TypeSyntax or MemberAccessExpressionSyntax
            && model.GetSymbolInfo(expression).Symbol is { } symbol
            && Named(expression, symbol) is { } named)
            return named;
        if (operation is null || operation.Syntax != node)
            return null;
        if (operation is IInvocationOperation call && tools.Omitted.IsOmitted(call))
            return node.Parent is ExpressionStatementSyntax ? "" : node.Parent is ForStatementSyntax ? "_ = 0" : "{ }";
        bool isConstant = operation is { ConstantValue.HasValue: true, Type: not null }
            && expression is not LiteralExpressionSyntax;
        return isConstant ? Expression(operation) : Bound(operation);
    }

    /// <summary>A type, or a name that the piece declares itself.</summary>
    private object? Named(ExpressionSyntax name, ISymbol symbol)
    {
        bool isLabel = name.Parent is NameColonSyntax or NameEqualsSyntax or MemberBindingExpressionSyntax;
        bool staysAsWritten =
            name is PredefinedTypeSyntax or ArrayTypeSyntax or RefTypeSyntax or IdentifierNameSyntax { IsVar: true };
        if (isLabel || staysAsWritten)
            return null;
        bool namesLocalFunction =
            symbol is IMethodSymbol { MethodKind: MethodKind.LocalFunction } && name is IdentifierNameSyntax;
        if (symbol is IRangeVariableSymbol || namesLocalFunction)
            return new InnerName(symbol.Name);
        if (symbol is not ITypeSymbol type || (type is ITypeParameterSymbol { DeclaringMethod: not null }))
            return null;
        tools.Visibility.RequireName(type, name);
        return IrType.Of(type);
    }

    private void AddTokens(SyntaxNode node, List<object> pieces)
    {
        switch (node)
        {
            case InterpolatedStringExpressionSyntax text:
                AddInterpolated(text, pieces);
                return;
            case BaseExpressionSyntax:
                throw new RefusalException(
                    node, "The generator cannot copy a use of 'base'. Put it in a property or method of this type");
            case AnonymousObjectMemberDeclaratorSyntax { NameEquals: null } member:
                pieces.Add(Model.Identifiers.Escape(model.GetDeclaredSymbol(member)!.Name) + " = ");
                break;
            case InitializerExpressionSyntax
                when model.GetOperation(node) is IArrayCreationOperation or IArrayInitializerOperation
                && node == whole.Syntax:
                pieces.AddRange(["new ", TypeOf(whole), " "]);
                break;
        }
        foreach (SyntaxNodeOrToken child in node.ChildNodesAndTokens())
        {
            if (child.AsNode() is { } inner)
                Add(inner, pieces);
            else
                AddToken(child.AsToken(), node, pieces);
        }
        members.AddCallerInfo(node, model, pieces);
    }

    private void AddToken(SyntaxToken token, SyntaxNode parent, List<object> pieces)
    {
        ISymbol? declared = token.IsKind(SyntaxKind.IdentifierToken) && parent is not ExpressionSyntax
            ? model.GetDeclaredSymbol(parent)
            : null;
        pieces.Add(token switch
        {
            _ when declared is ILocalSymbol or IParameterSymbol or IRangeVariableSymbol or IMethodSymbol =>
                new InnerName(declared.Name),
            // Generated code is indented line by line, so no literal may span lines.
            { Parent: LiteralExpressionSyntax literal, Value: string text }
                when literal.Kind() is SyntaxKind.StringLiteralExpression or SyntaxKind.Utf8StringLiteralExpression =>
                $"\"{Escaped(text)}\"{(literal.IsKind(SyntaxKind.Utf8StringLiteralExpression) ? "u8" : "")}",
            _ => token.Text,
        });
        AddSpace(token, pieces);
    }

    /// <summary>Every form of interpolated string becomes the ordinary one, with each hole in parentheses.</summary>
    private void AddInterpolated(InterpolatedStringExpressionSyntax text, List<object> pieces)
    {
        bool isOrdinary = text.StringStartToken.IsKind(SyntaxKind.InterpolatedStringStartToken);
        bool isVerbatim = text.StringStartToken.IsKind(SyntaxKind.InterpolatedVerbatimStringStartToken);
        pieces.Add("$\"");
        foreach (InterpolatedStringContentSyntax content in text.Contents)
        {
            if (content is not InterpolationSyntax hole)
            {
                pieces.Add(Spelling(((InterpolatedStringTextSyntax)content).TextToken));
                continue;
            }
            pieces.Add("{(");
            Add(hole.Expression, pieces);
            pieces.Add(")");
            if (hole.AlignmentClause is { } alignment)
                pieces.Add(FormattableString.Invariant($",{model.GetConstantValue(alignment.Value).Value}"));
            pieces.Add(hole.FormatClause is { } format ? $":{Spelling(format.FormatStringToken)}}}" : "}");
        }
        pieces.Add("\"");
        AddSpace(text.GetLastToken(), pieces);

        string Spelling(SyntaxToken token) => isOrdinary ? token.Text
            : isVerbatim ? Escaped(token.Text.Replace("\"\"", "\""))
            : Escaped(token.ValueText).Replace("{", "{{").Replace("}", "}}");
    }
}
