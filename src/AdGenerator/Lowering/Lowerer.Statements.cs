using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

internal sealed partial class Lowerer
{
    /// <summary>Lowers a statement. A refusal is noted and the rest goes on, so that the user sees all of them at once.</summary>
    private void Statement(IOperation? operation)
    {
        try
        {
            if (operation is not null && statementCount <= MostStatements)
                LowerStatement(operation);
        }
        catch (RefusalException refusal)
        {
            program.Findings.Add(new Finding(Mistake.NotDifferentiable, refusal.Location, refusal.Message));
        }
    }

    private void LowerStatement(IOperation operation)
    {
        System.Runtime.CompilerServices.RuntimeHelpers.EnsureSufficientExecutionStack();
        switch (operation)
        {
            case ITryOperation or IUsingOperation or ILockOperation or { Syntax: UnsafeStatementSyntax or FixedStatementSyntax } or IBlockOperation { Syntax.Parent: UnsafeStatementSyntax }:
                CopyStatement(operation);
                break;
            case IMethodBodyBaseOperation body:
                Statement((body as IConstructorBodyOperation)?.Initializer);
                Statement(body.BlockBody ?? body.ExpressionBody);
                break;
            case ILocalFunctionOperation or IEmptyOperation:
                break;
            case IBlockOperation or IVariableDeclarationGroupOperation or IVariableDeclarationOperation:
                foreach (IOperation inner in operation.ChildOperations)
                    Statement(inner);
                break;
            case IVariableDeclaratorOperation declarator:
                Declaration(declarator);
                break;
            case IExpressionStatementOperation { Operation: var expression }:
                if (Lower(expression) is Plain { Expr: Code { Purity: >= Purity.Once } code })
                    Emit(new Do(code));
                break;
            case IConditionalOperation test:
                Emit(new If(Condition(test.Condition), Collect(() => Statement(test.WhenTrue)), Collect(() => Statement(test.WhenFalse))));
                break;
            case IReturnOperation { Kind: OperationKind.Return } exit:
                Return(exit);
                break;
            case IThrowOperation { Exception: not null } thrown:
                Throw(thrown);
                break;
            case IBranchOperation { BranchKind: not BranchKind.GoTo } branch:
                Emit(new Jump(frame.Labels[branch.Target]));
                break;
            case ILoopOperation loop:
                Loop(loop);
                break;
            case ISwitchOperation choice:
                Switch(choice);
                break;
            default:
                throw operation switch
                {
                    IBranchOperation or ILabeledOperation => Refuse(operation, "The generator cannot differentiate 'goto'. Use a loop with break or continue, or write a rule"),
                    IReturnOperation => Refuse(operation, "The generator cannot differentiate an iterator. Fill an array, or write a rule"),
                    _ => Unsupported(operation),
                };
        }
    }

    private void CopyStatement(IOperation statement)
    {
        IOperation? obstacle = statement.Descendants().FirstOrDefault(part => MentionsActive(part)
            || (part is IReturnOperation or IBranchOperation && !IsInLambda(part, statement) && (part as IBranchOperation)?.Target.Locations.All(label => statement.Syntax.Span.Contains(label.SourceSpan)) != true));
        if (obstacle is not null || statement is IBlockOperation)
        {
            string keyword = (statement is IBlockOperation ? statement.Syntax.Parent! : statement.Syntax).GetFirstToken().Text;
            throw Refuse(obstacle ?? statement, $"Active values, and jumps out, cannot be inside '{keyword}'. Move the arithmetic out of it, or write a rule");
        }
        Emit(new Do(Text(statement, []) with { Purity = Purity.Effects }));
    }

    private Expr Condition(IOperation condition) => PlainExpr(Lower(condition), condition);

    private void Declaration(IVariableDeclaratorOperation declarator)
    {
        (ILocalSymbol local, IOperation? initializer) = (declarator.Symbol, declarator.GetVariableInitializer()?.Value);
        // A variable lives where it is first mentioned, and lambdas made in a loop can tell whether that is inside it.
        if (initializer is null && declarator.Parent?.Parent?.Parent is { } scope && scope.Descendants().Any(use => local.SameAs(Effects.VariableIn(use)) && IsInLambda(use, scope)))
            Initialize(local, frame, Literal(null, local.Type), declarator);
        if (initializer is null || local.IsConst)
            return;
        if (local.IsRef)
            Refer(local, frame, initializer);
        else
            Initialize(local, frame, Lower(initializer, frame.Path.Active.Contains(local)), initializer);
    }

    /// <summary>Makes a ref local or parameter another name for a location.</summary>
    private void Refer(ISymbol reference, Frame owner, IOperation location)
    {
        if (location is IConditionalOperation)
            throw Unsupported(location);
        owner.Values[reference] = location is IDiscardOperation ? Declare("discarded", location.Type!, isActive: true, location.Syntax) : Pin(Lower(location));
        owner.Origins[reference] = new Origin(location, frame);
    }

    private void Return(IReturnOperation exit)
    {
        if (exit.ReturnedValue is IConversionOperation { Operand: IThrowOperation thrown })
        {
            Throw(thrown);
            return;
        }
        if (exit.ReturnedValue is { } returned)
        {
            Value value = Lower(returned, frame.Path.IsResultActive);
            if (value is not Plain && !frame.Path.IsResultActive)
            {
                frame.Path.IsResultActive = true;
                knowledge.HasGrown |= frame.Result is not null;
            }
            Assign(ResultOf(frame, exit.Syntax), value, returned);
        }
        Emit(new Jump(frame.Returned!));
    }

    private Value ResultOf(Frame owner, SyntaxNode at) => owner.Result ??= Declare(
        owner.Caller is null || !char.IsLetter(owner.Method.Name.FirstOrDefault()) ? "result" : char.ToLowerInvariant(owner.Method.Name[0]) + owner.Method.Name.Split('_').Last()[(owner.Method.Name.Contains('_') ? 0 : 1)..],
        owner.Method.ReturnType, owner.Path.IsResultActive, at);

    private void Throw(IThrowOperation thrown) => Emit(new Do(Code.Void("throw $", WithValuesShown(true, () => PlainExpr(Lower(thrown.Exception!), thrown))), Throws: true));

    private T WithValuesShown<T>(bool shows, Func<T> lower)
    {
        (bool outer, showsValues) = (showsValues, shows);
        try
        {
            return lower();
        }
        finally
        {
            showsValues = outer;
        }
    }

    /// <summary>Statements that a jump to the label leaves.</summary>
    private void Region(ILabelSymbol label, string name, Action lower)
    {
        Variable flag = frame.Labels[label] = words.NewVariable(name, Kind.Plain, "bool");
        List<Statement> body = Collect(lower);
        if (body.All().Any(statement => statement is Jump jump && jump.Flag == flag))
            Emit(new Region(flag, body));
        else
            block.AddRange(body);
    }

    private void Switch(ISwitchOperation choice)
    {
        Value input = Hold(Lower(choice.Value), "subject");
        List<ISwitchCaseOperation> cases = [.. choice.Cases.OrderBy(section => section.Clauses.Any(clause => clause is IDefaultCaseClauseOperation))];
        Region(choice.ExitLabel, "matched", () => From(0));

        void From(int index)
        {
            if (index == cases.Count)
                return;
            Expr matches = cases[index].Clauses.Select(clause => (Func<Expr>)(() => clause switch
            {
                ISingleValueCaseClauseOperation single => Compare("==", input, Lower(single.Value), single),
                IPatternCaseClauseOperation pattern => Guarded(pattern.Pattern, pattern.Guard, input),
                _ => Code.Bool("true"),
            })).Aggregate((first, second) => () => ShortCircuit(first(), isAnd: false, second))();
            List<Statement> body = Collect(() => cases[index].Body.ToList().ForEach(Statement));
            if (matches is Code { Text: "true" })
                block.AddRange(body);
            else
                Emit(new If(matches, body, Collect(() => From(index + 1))));
        }
    }
}
