using AdGenerator.Ir;
using AdGenerator.Optimizing;
using AdGenerator.Printing;
using static AdGenerator.Emitting.Spelling;

namespace AdGenerator.Emitting;

/// <summary>Writes a method or a local function whose statements are final, with its inner loops.</summary>
internal sealed class FunctionWriter(Target target, CodeWriter code)
{
    private readonly Vocabulary words = target.Words;

    /// <param name="frame">The text around the statements.</param>
    /// <param name="sweep">The statements.</param>
    /// <param name="localFunctions">Each writes one.</param>
    /// <param name="sharesStack">Whether those push on the method's stack.</param>
    public void Method(MethodFrame frame, Outlined sweep, IEnumerable<Action> localFunctions, bool sharesStack = true)
    {
        // Scalar code without loops needs no workspace, and is then as cheap as if written by hand.
        List<Statement> withoutWork = sweep.Body.Without(
            statement => statement is Do action && Runtime.ReturnWorkspace.IsCalledBy(action.Action));
        bool usesWork = !frame.IsWorkspaceOptional || UsesWorkspace(withoutWork);
        List<Statement> body = usesWork ? sweep.Body : withoutWork;
        var printer = new StatementPrinter(body, target, code);
        Open(frame.Head);
        code.Lines(frame.Start);
        if (usesWork)
            code.Line($"{words.Type(IrType.Workspace)} {words.Work} = {frame.Workspace};");
        DeclareStack(body, sharesStack);
        printer.Print();
        if (usesWork && frame.Release is not null)
            code.Line($"{words.Work}.{frame.Release}();");
        code.Lines(frame.End);
        foreach (Action write in localFunctions)
            write();
        Close(sweep);
        words.EndMethod();
    }

    /// <summary>A function that takes the workspace, and may call itself.</summary>
    /// <param name="function">Which it is.</param>
    /// <param name="returnType">What it returns.</param>
    /// <param name="parameters">Declares its other parameters.</param>
    /// <param name="sweep">Its statements.</param>
    public void Procedure(
        LocalFunction function,
        IrType returnType,
        Func<StatementPrinter, IEnumerable<string>> parameters,
        Outlined sweep)
    {
        var printer = new StatementPrinter(sweep.Body, target, code);
        string work = $"{words.Type(IrType.Workspace)} {words.Work}";
        Open([$"{words.Type(returnType)} {words.NameOf(function)}({List(parameters(printer).Prepend(work))})"]);
        code.Line($"{words.Work}.RequireStack();");
        DeclareStack(sweep.Body, sharesStack: true);
        printer.Print();
        Close(sweep);
    }

    /// <summary>One round of a summing loop, which has a workspace of its own.</summary>
    /// <param name="head">Gives the lines of its head from its list of parameters.</param>
    /// <param name="parameters">Those after the round itself.</param>
    /// <param name="sweep">Its statements.</param>
    public void Round(Func<string, string[]> head, IEnumerable<Variable> parameters, Outlined sweep)
    {
        var printer = new StatementPrinter(sweep.Body, target, code);
        string round = words.NameOf(Ambient.Round);
        Open(head(List(parameters.Select(printer.Parameter).Prepend($"{words.Type(IrType.SumRound)} {round}"))));
        if (UsesWorkspace(sweep.Body))
            code.Line($"{words.Type(IrType.Workspace)} {words.Work} = {round}.Work;");
        DeclareStack(sweep.Body, sharesStack: false);
        printer.Print();
        Close(sweep);
    }

    private static bool UsesWorkspace(List<Statement> body) =>
        body.Parts().Exists(part => part == Ambient.Work || part == Ambient.Saved);

    private void Open(IEnumerable<string> head)
    {
        code.Gap();
        code.Lines(head);
        code.Open();
    }

    private void Close(Outlined sweep)
    {
        sweep.Kernels.ForEach(Write);
        code.Close();
    }

    /// <summary>A copy of the stack stays in registers, but will do only if no other function uses the stack.</summary>
    private void DeclareStack(List<Statement> body, bool sharesStack)
    {
        List<Expr> parts = body.Parts();
        bool isByReference = sharesStack
            || parts.Exists(part => part is Reference passed && passed.Location == Ambient.Saved);
        string reference = isByReference ? "ref " : "";
        if (parts.Contains(Ambient.Saved))
        {
            string declared = $"{words.Type(IrType.SavedValues)} {words.NameOf(Ambient.Saved)}";
            code.Line($"{reference}{declared} = {reference}{words.Work}.Saved;");
        }
    }

    private void Write(Kernel kernel)
    {
        var printer = new StatementPrinter(kernel.Body, target, code);
        List<string> parameters = [.. kernel.Parameters.Select(printer.Parameter)];
        if (kernel.UsesStack)
            parameters.Add($"ref {words.Type(IrType.SavedValues)} {words.NameOf(Ambient.Stack)}");
        Open(
            [words.NoInlining, $"{words.Type(kernel.ReturnType)} {words.NameOf(kernel.Function)}({List(parameters)})"]);
        printer.Print();
        code.Close();
    }
}
