using AdGenerator.Ir;
using AdGenerator.Model;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>What lowering needs to know of the place that the generated code goes to.</summary>
internal sealed record Setting(IMethodSymbol Tagged, Bodies Bodies, Container Container, bool AllowsShortNames, IEnumerable<string> TakenNames);

// The two things that get lowered: the body of a method without rules, and the body of a rule.
internal sealed partial class Lowerer
{
    public static Program LowerMethod(Setting setting, Signature signature) =>
        UntilSettled(setting, setting.Tagged, "Fields", (lowerer, body) => lowerer.Method(signature, body));

    /// <param name="setting">The tagged method's.</param>
    /// <param name="signature">The tagged method's.</param>
    /// <param name="rule">How the rule takes its arguments.</param>
    /// <param name="symbol">The rule.</param>
    public static Program LowerRule(Setting setting, Signature signature, Rule rule, IMethodSymbol symbol) =>
        UntilSettled(setting, symbol, "RuleFields", (lowerer, body) => lowerer.Rule(signature, rule, body));

    private static Program UntilSettled(Setting setting, IMethodSymbol method, string accessorClass, Action<Lowerer, IOperation> lower)
    {
        var knowledge = new Knowledge();
        while (true)
        {
            knowledge.HasGrown = false;
            var words = new Vocabulary([.. setting.TakenNames, .. setting.Container.TypeParameters, .. PrimaryParameters(setting.Tagged.ContainingType)], setting.AllowsShortNames);
            var program = new Program(words) { AccessorClass = words.Names.New("Private" + accessorClass) };
            var lowerer = new Lowerer(method, setting.Tagged.ContainingType, setting.Bodies, knowledge, program);
            try
            {
                IOperation body = setting.Bodies.Of(method) ?? throw new RefusalException(method.Declaration() ?? setting.Tagged.Declaration()!, $"'{method.Name}' has no body to differentiate. Write a rule");
                // The compiler reports what is wrong with half-typed code.
                if (body.Descendants().Any(part => part.Kind == OperationKind.Invalid))
                    return Broken(program);
                program.Body = lowerer.Collect(() => lower(lowerer, body));
                lowerer.Finish(body);
            }
            catch (RefusalException refusal)
            {
                program.Findings.Add(new Finding(Mistake.NotDifferentiable, refusal.Location, refusal.Message));
            }
            catch (Exception exception) when (exception is not OperationCanceledException)
            {
                string cause = exception is InsufficientExecutionStackException ? "it is nested too deeply" : $"it uses C# that the generator does not understand ({exception.Message})";
                program.Findings.Add(new Finding(Mistake.NotDifferentiable, method.Where(), $"'{method.Name}' cannot be differentiated: {cause}. Simplify it, or write a rule"));
            }
            if (!knowledge.HasGrown || lowerer.statementCount > MostStatements)
                return program;
        }

        static Program Broken(Program program)
        {
            program.IsBroken = true;
            return program;
        }
    }

    private static IEnumerable<string> PrimaryParameters(INamedTypeSymbol type) => type.InstanceConstructors
        .Where(constructor => constructor.Declaration() is Microsoft.CodeAnalysis.CSharp.Syntax.TypeDeclarationSyntax).SelectMany(constructor => constructor.Parameters).Select(parameter => parameter.Name);

    private void Finish(IOperation body)
    {
        if (statementCount > MostStatements)
            throw Refuse(body, $"With its helpers inlined, '{frame.Method.Name}' has more than {MostStatements} statements. Give a helper that is called in many places a rule");
        if (Nesting([.. program.Everything]) > DeepestNesting)
            throw Refuse(body, $"'{frame.Method.Name}' has more than {DeepestNesting} branches inside or after one another. Use a table or a loop, or write a rule");
        program.HasEffects = effects.SawUnknownCall || effects.SawMemberChange;
        bool writesHeap = effects.SawUnknownCall || program.Everything.All().Any(statement => statement is not Paired && statement.WritesHeap);
        // The rows of an active jagged array are the body's own.
        program.WritesOutside = program.HasEffects || hasSites || program.Everything.All().Any(statement =>
            statement.Writes.Any(variable => variable.IsParameter) || (statement is not (Paired or Do { Code.Parts: [{ Kind: Kind.Cells }, _] }) && statement.WritesHeap));
        knowledge.HasGrown |= hasSites && ((effects.SawMemberChange && !knowledge.ChangesMembers) || (writesHeap && !knowledge.WritesHeap));
        knowledge.ChangesMembers |= effects.SawMemberChange;
        knowledge.WritesHeap |= writesHeap;
        var aliases = new Aliases(program.Everything);
        foreach ((_, SyntaxNode at) in borrowed.Where(loan => aliases.IsWritten(loan.Copy)))
        {
            program.Findings.Add(new Finding(Mistake.NotDifferentiable, at.GetLocation(),
                $"Active values may be stored in '{Shortened(at)}', an array that outlives the call and has no derivative. Use a local copy, or pass it as an active parameter"));
        }
    }

    /// <summary>How deep the blocks will be once what follows a jump has become a branch.</summary>
    private static int Nesting(List<Statement> statements)
    {
        System.Runtime.CompilerServices.RuntimeHelpers.EnsureSufficientExecutionStack();
        (int deepest, int jumps) = (0, 0);
        foreach (Statement statement in statements)
        {
            deepest = statement.Blocks.Select(inner => jumps + 1 + Nesting(inner)).Append(deepest).Max();
            jumps += deepest <= DeepestNesting && LeavesEarly([statement]) ? 1 : 0;
        }
        return deepest;
    }

    private void Method(Signature signature, IOperation body)
    {
        frame.This = frame.Method.IsStatic ? null : new Plain(container, Code.Of(Kind.Plain, container.Source(), "this"));
        frame.Path.IsResultActive = !signature.IsResultConstant;
        foreach (IParameterSymbol symbol in frame.Method.Parameters)
            Enter(symbol, signature.Parameters[symbol.Ordinal], body);
        Value result = Run(body, body);
        if (signature.Result is { } returned)
            Leave(returned, result, "", body);
        foreach (IParameterSymbol symbol in frame.Method.Parameters.Where(IsOutput))
        {
            Value value = ValueOf(symbol, body.Syntax);
            if (value is Aggregate && symbol.RefKind == RefKind.Ref && program.Inputs.TryGetValue(symbol.Name, out Value? input))
                Assign(FieldsAt(symbol.Type, input.Leaves.First(), Code.Int(0)), value, body);
            else
                Leave(new ResultType(signature.Parameters[symbol.Ordinal].Type, "", false, []), value, symbol.Name, body);
        }
    }

    private void Enter(IParameterSymbol symbol, Parameter parameter, IOperation body)
    {
        if (parameter.Type.Shape is Shape.MathNetVector or Shape.MathNetMatrix or Shape.Registered || (parameter.Type.IsActive && symbol.RefKind == RefKind.Ref && symbol.Type.ElementType() is not null))
            throw new RefusalException(symbol.Declaration()!, $"The generator cannot differentiate a body that takes '{symbol.Type.Brief()}' this way. Take an array by value, mark it [Constant], or write a rule");
        if (parameter.Type.IsActive)
            frame.Path.Active.Add(symbol);
        if (symbol.RefKind == RefKind.Out)
            return;
        if (!parameter.Type.IsActive)
        {
            var given = new Plain(symbol.Type, new Variable(Identifiers.Escape(symbol.Name), Kind.Plain, symbol.Type.Source()) { IsParameter = true, IsStackOnly = symbol.Type.IsRefLikeType });
            frame.Values[symbol] = given;
            if (frame.Path.Active.Contains(symbol))
                Assign(frame.Values[symbol] = Declare(symbol.Name, symbol.Type, isActive: true, body.Syntax), given, body.Descendants().First(part => symbol.SameAs(Effects.VariableIn(part))));
            return;
        }
        bool isRecord = symbol.Type.ElementType() is null && !symbol.Type.IsDouble();
        Value input = program.Inputs[symbol.Name] = Declare(symbol.Name + (symbol.Type.IsDouble() ? "Value" : "Cells"), isRecord ? bodies.Compilation.CreateArrayTypeSymbol(doubleType) : symbol.Type, isActive: true, body.Syntax);
        Assign(ValueOf(symbol, body.Syntax), isRecord ? FieldsAt(symbol.Type, input.Leaves.First(), Code.Int(0)) : input, body);
    }

    private void Leave(ResultType part, Value value, string path, IOperation body)
    {
        if (part.Elements.Count > 0)
        {
            foreach ((ResultType element, Value member) in part.Elements.Zip(((Aggregate)value).Members, (element, member) => (element, member)))
                Leave(element, member, $"{path}.{Identifiers.Escape(element.Member)}", body);
            return;
        }
        if (part.Type.IsActive == value is Plain)
        {
            throw Refuse(body, $"An output of type '{value.Type.Brief()}' cannot carry the derivatives that flow into it. Give doubles, arrays of them, or a struct or record of nothing but doubles");
        }
        if (value is Aggregate)
        {
            Value flat = NewArray(bodies.Compilation.CreateArrayTypeSymbol(doubleType), [Code.Int(value.Type.Stride())], body);
            Assign(FieldsAt(value.Type, flat.Leaves.First(), Code.Int(0)), value, body);
            value = flat;
        }
        program.Outputs[path] = value;
    }

    private void Rule(Signature signature, Rule rule, IOperation body)
    {
        var fields = new BlockFields(signature);
        (int inputs, List<Output> outputs) = (signature.Inputs.Count, signature.Outputs);
        frame.This = frame.Method.IsStatic ? null : new Plain(container, Code.Of(Kind.Plain, container.Source(), fields.Instance));
        frame.Path.IsResultActive = true;
        List<(IParameterSymbol Parameter, int Port)> given = [];
        foreach ((IParameterSymbol symbol, RuleArgument argument) in frame.Method.Parameters.Zip(rule.Arguments, (symbol, argument) => (symbol, argument)))
        {
            Parameter? primal = argument.Role == Role.Primal ? signature.Parameters[argument.Subject] : null;
            if (primal is { Type.IsActive: false, IsInput: true })
            {
                string field = fields.Constants[primal.Name];
                string text = argument.MayWrite && primal.Type.Keeping != Keeping.AsIs ? $"global::AdGen.CompilerServices.RuleCall.Fresh({field})" : field;
                Initialize(symbol, frame, new Plain(symbol.Type, Code.Of(Kind.Plain, symbol.Type.Source(), text) with { Purity = Purity.Once }), body);
                continue;
            }
            if (!argument.Type.IsActive || argument.Type.Shape is Shape.MathNetVector or Shape.MathNetMatrix or Shape.Registered)
                throw Unsupported(body);
            int port = argument.Role switch
            {
                Role.Primal => primal!.IsInput ? signature.Inputs.IndexOf(primal) : inputs + outputs.FindIndex(output => output.Parameter == primal),
                Role.InputTangent or Role.InputBuffer => argument.Subject,
                _ => inputs + argument.Subject,
            };
            Value value = Port(symbol.Type, port, argument.Role is Role.Primal or Role.Result ? "Value" : "Derivative");
            if (argument.Role is Role.InputBuffer or Role.OutputTangent && symbol.RefKind == RefKind.Ref == symbol.Type.IsDouble() && symbol.RefKind != RefKind.Out)
                frame.Values[symbol] = value;
            else
                Initialize(symbol, frame, value, body);
            if (argument.Role is Role.InputBuffer or Role.OutputTangent && frame.Values[symbol] != value)
                given.Add((symbol, port));
        }
        Value result = Run(body, body);
        IReadOnlyList<Value> parts = rule.Returns.Count > 1 ? ((Aggregate)result).Members : [.. rule.Returns.Select(_ => result)];
        foreach ((Value value, int port) in parts.Select((part, i) => (part, rule.Form == RuleForm.Tangent ? inputs + i : i)).Concat(given.Select(pair => (frame.Values[pair.Parameter], pair.Port))))
        {
            Value place = Port(value.Type, port, "Derivative");
            if (value is Flat flat)
                CopyCells(flat.Cells, place.Leaves.First());
            else
                Assign(place, value is Real ? value : throw Unsupported(body), body);
        }
    }

    private Value Port(ITypeSymbol type, int port, string member)
    {
        Expr cells = Hold(words.Cells($"ports.{member}({port})") with { Purity = Purity.Once }, member.ToLowerInvariant());
        return type.IsDouble() ? new Real(type, words.At(cells, Code.Int(0)))
            : new Flat(type, cells, type is IArrayTypeSymbol { Rank: 2 } ? [Code.Int($"ports.Rows({port})"), Code.Int($"ports.Columns({port})")] : []);
    }
}
