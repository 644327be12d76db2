using System.Runtime.CompilerServices;
using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>Lowers a statement of any kind that is listed here, and refuses the others.</summary>
internal sealed class StatementLowerer(
    BlockBuilder code, Frames frames, Facts facts, Shapes shapes, Bindings bindings, Assigner assigner,
    List<Finding> findings, Bodies bodies, Lowerers lower)
{
    /// <summary>A refusal is noted and the rest goes on, so that the user sees all of them at once.</summary>
    public void Lower(IOperation? statement)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        bodies.Cancellation.ThrowIfCancellationRequested();
        if (statement is null || code.Count > BodyLowering.MostStatements)
            return;
        try
        {
            code.At(statement.Syntax, () => Dispatch(statement));
        }
        catch (RefusalException refusal)
        {
            findings.Add(refusal.Finding);
        }
        catch (Exception exception) when (exception is not (OperationCanceledException
            or InsufficientExecutionStackException))
        {
            findings.Add(Refusals.Failure(statement, exception));
        }
    }

    public void Lower(IReadOnlyList<IOperation> statements)
    {
        for (int i = 0; i < statements.Count; i++)
        {
            if (statements[i] is IUsingDeclarationOperation { IsAsynchronous: false } declaration)
            {
                Using(declaration.DeclarationGroup, () => Lower([.. statements.Skip(i + 1)]));
                return;
            }
            Lower(statements[i]);
        }
    }

    public void Throw(IThrowOperation thrown) => code.Emit(new Throw(lower.Messages.Exception(thrown.Exception!)));

    /// <summary>Statements that a jump to the label leaves.</summary>
    public void Region(ILabelSymbol label, string name, Action lowerBody)
    {
        Variable flag = frames.Current.Labels[label] = new Variable(name, IrType.Bool);
        code.Region(flag, code.Collect(lowerBody));
    }

    /// <summary>Where the current method leaves its result.</summary>
    public Value ResultOf(Frame frame, SyntaxNode at)
    {
        IMethodSymbol method = frame.Method;
        string name = frame.Caller is null ? "result" : Naming.Uncapitalized(method.PlainName());
        return frame.Result ??= method.RefKind == RefKind.None
            ? shapes.Declare(name, method.ReturnType, frame.Path.IsResultActive, at)
            : shapes.DeclareReference(name, method.ReturnType, frame.Path.IsResultActive, at);
    }

    private static bool LeavesStatement(IOperation part, IOperation statement) =>
        part.FunctionAround(statement) is null && part switch
        {
            IBranchOperation { BranchKind: BranchKind.GoTo } jump =>
                !statement.Descendants().Any(other => jump.Target.SameAs(LabelOf(other))),
            IBranchOperation branch => !statement.Syntax.Contains(branch.GetCorrespondingOperation()?.Syntax),
            _ => part is IReturnOperation,
        };

    private static ILabelSymbol? LabelOf(IOperation operation) =>
        (operation as ILabeledOperation)?.Label ?? (operation as ICaseClauseOperation)?.Label;

    private void Dispatch(IOperation statement)
    {
        switch (statement)
        {
            case { Syntax: UnsafeStatementSyntax or FixedStatementSyntax }
                or IBlockOperation { Syntax.Parent: UnsafeStatementSyntax }:
                throw new RefusalException(
                    statement.Evaluated().FirstOrDefault(bindings.IsActive) ?? statement,
                    "A differentiated body cannot have 'unsafe' code. " +
                    "Move it to a method that takes no active value, or write a rule");
            case IUsingOperation { Resources: IVariableDeclarationGroupOperation resources } scope
                when !scope.IsAsynchronous && Obstacle(scope) is not null:
                Using(resources, () => Lower(scope.Body));
                break;
            case ITryOperation or IUsingOperation { IsAsynchronous: false } or ILockOperation:
                Quote(statement);
                break;
            case IMethodBodyBaseOperation body:
                Lower((body as IConstructorBodyOperation)?.Initializer);
                Lower(body.BlockBody ?? body.ExpressionBody);
                break;
            case ILocalFunctionOperation or IEmptyOperation:
                break;
            case IBlockOperation or IVariableDeclarationGroupOperation:
                Lower([.. statement.ChildOperations]);
                break;
            case IVariableDeclarationOperation declaration:
                Lower(declaration.Declarators);
                break;
            case IVariableDeclaratorOperation declarator:
                Declare(declarator);
                break;
            case IExpressionStatementOperation { Operation: var expression }:
                code.Discard(lower.Value(expression));
                break;
            case IConditionalOperation test:
                code.Emit(new If(
                    lower.Plain(test.Condition),
                    code.Collect(() => Lower(test.WhenTrue)),
                    code.Collect(() => Lower(test.WhenFalse))));
                break;
            case IReturnOperation { Kind: OperationKind.Return } exit:
                Return(exit);
                break;
            case IReturnOperation:
                throw new RefusalException(
                    statement, "The generator cannot differentiate an iterator. Fill an array, or write a rule");
            case IThrowOperation { Exception: not null } thrown:
                Throw(thrown);
                break;
            case IBranchOperation { BranchKind: not BranchKind.GoTo } branch:
                code.Emit(new Jump(frames.Current.Labels[branch.Target]));
                break;
            case IBranchOperation or ILabeledOperation:
                throw new RefusalException(
                    statement,
                    "The generator cannot differentiate 'goto'. Use a loop with break or continue, or write a rule");
            case ILoopOperation loop:
                lower.Loops.Lower(loop);
                break;
            case ISwitchOperation choice:
                lower.Switches.Statement(choice);
                break;
            default:
                throw Refusals.Unsupported(statement);
        }
    }

    private IOperation? Obstacle(IOperation statement) =>
        statement.Evaluated().FirstOrDefault(part => bindings.IsActive(part) || LeavesStatement(part, statement));

    private void Quote(IOperation statement)
    {
        if (Obstacle(statement) is { } obstacle)
        {
            throw new RefusalException(
                obstacle,
                $"Active values, and jumps out, cannot be inside '{statement.Syntax.GetFirstToken().Text}'. " +
                    "Move the arithmetic out of it, or write a rule");
        }
        lower.Quoter.Statement(statement);
    }

    /// <summary>The scope of some resources is a loop of one round, since a loop can have a <c>finally</c>.</summary>
    private void Using(IVariableDeclarationGroupOperation resources, Action lowerScope) =>
        resources.Declarations
            .SelectMany(declaration => declaration.Declarators)
            .Reverse()
            .Aggregate(lowerScope, (inner, resource) => () =>
        {
            Lower(resource);
            var done = new Variable("done", IrType.Bool);
            Expr disposal = lower.Enumerators.Disposal(bindings.ValueOf(resource.Symbol, resource.Syntax), resource);
            code.Region(
                done,
                code.Collect(() =>
                    code.Emit(
                        new While(Literal.True, [.. code.Collect(inner), new Jump(done)]) { Finally = [disposal] })));
        })();

    private void Declare(IVariableDeclaratorOperation declarator)
    {
        (ILocalSymbol local, Frame frame) = (declarator.Symbol, frames.Current);
        IOperation? initializer = declarator.GetVariableInitializer()?.Value;
        if (local.IsConst)
            return;
        if (initializer is null)
        {
            // A variable lives where it is first mentioned, and a lambda or a reference can tell where that is.
            if (frame.Path.Has(local, Traits.Captured) || frame.Path.Has(local, Traits.InCells))
                assigner.Initialize(local, frame, shapes.Constant(null, local.Type, declarator.Syntax), declarator);
        }
        else if (local.IsRef)
        {
            lower.References.Bind(local, frame, lower.Places.Location(initializer), initializer);
        }
        else
        {
            assigner.Initialize(
                local, frame, lower.Value(initializer, frame.Path.Has(local, Traits.Active)), initializer);
        }
    }

    private void Return(IReturnOperation exit)
    {
        Frame frame = frames.Current;
        if (exit.ReturnedValue is IConversionOperation { Operand: IThrowOperation thrown })
        {
            Throw(thrown);
            return;
        }
        if (exit.ReturnedValue is { } returned)
        {
            bool isReference = frame.Method.RefKind != RefKind.None;
            Value value = isReference
                ? lower.Places.Location(returned)
                : lower.Value(returned, frame.Path.IsResultActive);
            if (value is not Plain && !frame.Path.IsResultActive)
            {
                frame.Path.IsResultActive = true;
                facts.Learnt(frame.Result is not null);
            }
            if (isReference)
                lower.References.Point(ResultOf(frame, exit.Syntax), value, returned);
            else
                assigner.Assign(ResultOf(frame, exit.Syntax), value, returned);
        }
        code.Emit(new Jump(frame.Returned));
    }
}
