using System.Text;
using AdGenerator.Ir;
using AdGenerator.Model;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdGenerator.Lowering;

internal sealed partial class Lowerer
{
    /// <summary>Writes out a piece of the user's source as the text and the parts of a <see cref="Code"/>.</summary>
    private sealed class SourceWriter
    {
        private readonly StringBuilder text = new();
        private readonly Dictionary<ISymbol, string> innerNames = new(SymbolEqualityComparer.Default);
        private readonly Lowerer lowerer;
        private readonly SemanticModel model;
        private readonly SyntaxNode whole;
        private readonly Dictionary<SyntaxNode, Expr> lowered;

        public SourceWriter(Lowerer lowerer, SemanticModel model, SyntaxNode whole, Dictionary<SyntaxNode, Expr> lowered)
        {
            (this.lowerer, this.model, this.whole, this.lowered) = (lowerer, model, whole, lowered);
            Write(whole);
        }

        public List<Expr> Parts { get; } = [];

        /// <summary>Whether the piece both declares it and holds all its uses.</summary>
        public bool IsInner(ISymbol symbol) => symbol.Locations is [{ } location, ..] && location.SourceTree == whole.SyntaxTree && whole.Span.Contains(location.SourceSpan)
            && (whole is StatementSyntax || symbol is not ILocalSymbol || symbol.ContainingSymbol is IMethodSymbol { MethodKind: MethodKind.AnonymousFunction } lambda && whole.Span.Contains(lambda.Where().SourceSpan));

        public override string ToString() => text.ToString().Trim();

        private void Write(SyntaxNode node)
        {
            System.Runtime.CompilerServices.RuntimeHelpers.EnsureSufficientExecutionStack();
            if (TryRewrite(node))
            {
                Space(node.GetLastToken());
                return;
            }
            foreach (SyntaxNodeOrToken child in node.ChildNodesAndTokens())
            {
                if (child.AsNode() is { } inner)
                {
                    Write(inner);
                    continue;
                }
                SyntaxToken token = child.AsToken();
                ISymbol? declared = token.IsKind(SyntaxKind.IdentifierToken) && node is not ExpressionSyntax ? model.GetDeclaredSymbol(node) : null;
                text.Append(declared is ILocalSymbol or IParameterSymbol or IRangeVariableSymbol ? InnerName(declared) : token.Text);
                Space(token);
            }
        }

        private void Space(SyntaxToken token) => text.Append(token.HasTrailingTrivia ? " " : "");

        private string InnerName(ISymbol symbol) => symbol.Name == "_" ? "_" : innerNames.TryGetValue(symbol, out string? name) ? name : innerNames[symbol] = lowerer.words.Names.New(symbol.Name);

        private bool Add(Expr part)
        {
            text.Append(Code.OperandHole);
            Parts.Add(part);
            return true;
        }

        private bool Add(string literal) => text.Append(literal) is not null;

        private bool TryRewrite(SyntaxNode node)
        {
            if (node != whole && lowered.TryGetValue(node, out Expr? part))
                return Add(part);
            if (node is ThisExpressionSyntax)
                return Add(((Plain)lowerer.frame.This!).Expr);
            if (node is BaseExpressionSyntax)
                throw new RefusalException(node, "The generator cannot copy a use of 'base'. Put it in a property or method of this type");
            if (node is DeclarationExpressionSyntax { Designation: SingleVariableDesignationSyntax designation } && model.GetDeclaredSymbol(designation) is { } local && !IsInner(local))
                return Add(((Plain)lowerer.ValueOf(local, node)).Expr);
            if (node is InvocationExpressionSyntax { Expression: IdentifierNameSyntax { Identifier.Text: "nameof" } } && model.GetConstantValue(node).Value is string name)
                return Add(SymbolDisplay.FormatLiteral(name, quote: true));
            if (node is QueryExpressionSyntax)
                lowerer.program.Usings.Add("System.Linq");
            return node is TypeSyntax or MemberAccessExpressionSyntax && node is not (PredefinedTypeSyntax or ArrayTypeSyntax or IdentifierNameSyntax { IsVar: true })
                && model.GetSymbolInfo(node).Symbol is { } symbol && TryRewriteName(node, symbol);
        }

        private bool TryRewriteName(SyntaxNode node, ISymbol symbol)
        {
            if (symbol is IMethodSymbol { IsExtensionMethod: true } || symbol.ContainingType is { IsExtension: true })
                lowerer.program.Usings.Add(symbol.ContainingNamespace.IsGlobalNamespace ? "System" : symbol.ContainingNamespace.ToDisplayString());
            bool isQualified = node.Parent is MemberBindingExpressionSyntax or NameColonSyntax or NameEqualsSyntax || (node.Parent is MemberAccessExpressionSyntax access && access.Name == node)
                || (node.Parent is AssignmentExpressionSyntax { Parent: InitializerExpressionSyntax } member && member.Left == node && symbol is IFieldSymbol or IPropertySymbol);
            if (isQualified)
                return false;
            switch (symbol)
            {
                case ITypeSymbol type:
                    return Add(lowerer.TypeText(type, node));
                case ILocalSymbol { HasConstantValue: true } constant when !IsInner(constant):
                    return Add(Literal(constant.ConstantValue, constant.Type).Expr);
                case IFieldSymbol { HasConstantValue: true } constant when !lowerer.IsAccessible(constant):
                    return Add(Literal(constant.ConstantValue, constant.Type).Expr);
                case ILocalSymbol or IParameterSymbol or IRangeVariableSymbol when IsInner(symbol):
                    return Add(InnerName(symbol));
                case IParameterSymbol captured when lowerer.IsCaptured(captured):
                    Expr owner = ((Plain)lowerer.frame.This!).Expr;
                    return owner is Code { Text: "this" } ? Add(Identifiers.Escape(captured.Name)) : Add(lowerer.MemberCode(owner, captured, node));
                case ILocalSymbol or IParameterSymbol:
                    return Add(((Plain)lowerer.ValueOf(symbol, node)).Expr);
                case IFieldSymbol or IPropertySymbol or IMethodSymbol or IEventSymbol when node is SimpleNameSyntax simple:
                    Add(lowerer.MemberCode(symbol.IsStatic ? null : ((Plain)lowerer.frame.This!).Expr, symbol, node));
                    if (simple is GenericNameSyntax generic)
                        Write(generic.TypeArgumentList);
                    return true;
                case IFieldSymbol or IPropertySymbol when node is MemberAccessExpressionSyntax hidden && !lowerer.IsAccessible(symbol):
                    var inner = symbol.IsStatic ? null : new SourceWriter(lowerer, model, hidden.Expression, lowered);
                    return Add(lowerer.MemberCode(inner is null ? null : new Code(Kind.Plain, "", inner.ToString(), inner.Parts), symbol, node));
                default:
                    return false;
            }
        }
    }
}
