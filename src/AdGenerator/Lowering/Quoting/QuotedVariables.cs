using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// The variables that a piece of copied source mentions, and what it may do to those that it does not declare.
/// </summary>
internal sealed class QuotedVariables(QuotingTools tools, IOperation whole)
{
    public HashSet<Variable> Assigned { get; } = [];

    public bool WritesMemory { get; private set; }

    public Expr This(IOperation use) => Outer(((Plain)tools.Frames.Current.This!).Expr, use);

    /// <summary>Null for a declaration that can stay as it is.</summary>
    public Expr? Mention(ISymbol symbol, IOperation use)
    {
        if (IsInner(symbol))
            return use is IDeclarationExpressionOperation
                ? null
                : new InnerName(symbol.Name) { Type = SourceWriter.TypeOf(use) };
        Value value = symbol is IParameterSymbol parameter && tools.Bindings.IsField(parameter)
            ? tools.Assigner.FieldOf(
                (Plain?)tools.Frames.Current.This, parameter.BackingField() ?? throw Refusals.Unsupported(use), use)
            : tools.Bindings.ValueOf(symbol, use.Syntax);
        if (use.Parent is ISimpleAssignmentOperation { IsRef: true } repointing && repointing.Target == use)
            tools.Bindings.Learn(symbol, tools.Bindings.OwnerOf(symbol, use.Syntax), Traits.Repointed);
        return Outer(value.AsPlain(use), use);
    }

    /// <summary>A value that has been evaluated beforehand.</summary>
    public Expr Embedded(Expr value, IOperation use)
    {
        Capture(value, use);
        return value;
    }

    /// <summary>
    /// Whether the piece both declares it and holds all its uses. An expression's out variables live on after it.
    /// </summary>
    private bool IsInner(ISymbol symbol)
    {
        var place = symbol.Where();
        bool isDeclaredInside = place.SourceTree == whole.Syntax.SyntaxTree
            && (whole.Syntax.Span.Contains(place.SourceSpan) || symbol.IsImplicitlyDeclared);
        bool isStatement = whole.Syntax is Microsoft.CodeAnalysis.CSharp.Syntax.StatementSyntax;
        return isDeclaredInside && (isStatement || tools.Frames.Current.OwnerOf(symbol) is null);
    }

    private bool RunsLater(IOperation use) => use.FunctionAround(whole) is not null;

    private void Capture(Expr value, IOperation use)
    {
        foreach (Variable variable in RunsLater(use) ? value.Variables : [])
        {
            if (variable.IsReference)
                throw Refusals.Unsupported(use.FunctionAround(whole)!);
            tools.Bindings.Expose(variable, toWrites: false);
        }
    }

    private Expr Outer(Expr location, IOperation use)
    {
        Capture(location, use);
        Use kind = Mutation.UseOf(use);
        if (kind == Use.Read)
            return location;
        // What stands for a read-only name may itself be writable, and C# would then not make its defensive copy.
        if (kind == Use.Lent
            && Mutation.IsReadOnly(use, tools.Frames.Current.Method)
            && use.Type is { IsValueType: true } type)
            return new Tokens(["((", IrType.Of(type), ")", location, ")"], location.Type, IsPrimary: true);
        WritesMemory |= Locations.IsMemory(location) && !RunsLater(use);
        if (Locations.VariableOf(location) is { } variable)
        {
            Assigned.Add(variable);
            if (kind == Use.Escapes || RunsLater(use))
                tools.Bindings.Expose(variable, toWrites: true);
        }
        return location;
    }
}
