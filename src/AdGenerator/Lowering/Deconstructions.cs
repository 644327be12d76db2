using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>Finds the methods and conversions that a deconstruction calls, which its operation does not show.</summary>
internal static class Deconstructions
{
    public static DeconstructionInfo Steps(this IDeconstructionAssignmentOperation assignment)
    {
        var syntax = (AssignmentExpressionSyntax)assignment.Syntax;
        SemanticModel model = assignment.SemanticModel!;
        DeconstructionInfo steps = model.GetDeconstructionInfo(syntax);
        if (!steps.Nested.IsEmpty)
            return steps;
        // Roslyn can give no answer for the whole body of a method, but does for the same as a statement.
        ExpressionStatementSyntax statement = SyntaxFactory.ExpressionStatement(syntax);
        if (model.TryGetSpeculativeSemanticModel(syntax.SpanStart, statement, out SemanticModel? asStatement))
            steps = asStatement.GetDeconstructionInfo((AssignmentExpressionSyntax)statement.Expression);
        return steps.Nested.IsEmpty ? throw Refusals.Unsupported(assignment) : steps;
    }
}
