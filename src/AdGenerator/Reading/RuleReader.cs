using AdGenerator.Model;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Reading;

/// <summary>An attribute argument that names a rule.</summary>
internal sealed record RuleReference(RuleForm Form, string Name, ExpressionSyntax Syntax);

/// <summary>A rule that fits, or what stands in the way.</summary>
internal sealed record RuleReading(Rule? Rule, IMethodSymbol? Symbol, Finding? Finding);

/// <summary>Finds the methods that a tag names, and picks the one that fits.</summary>
internal sealed class RuleReader(
    IMethodSymbol tagged, SemanticModel model, TypeReader types, Bodies bodies, WriteFinder writes)
{
    /// <summary>Reads the syntax, since a misspelt <c>nameof</c> has no value.</summary>
    public static List<RuleReference> References(AttributeSyntax attribute, SemanticModel model)
    {
        Dictionary<RuleForm, RuleReference> references = [];
        foreach (AttributeArgumentSyntax argument in attribute.ArgumentList?.Arguments ?? default)
        {
            string? name = NameOfOperand(argument.Expression) switch
            {
                MemberAccessExpressionSyntax access => access.Name.Identifier.ValueText,
                SimpleNameSyntax simple => simple.Identifier.ValueText,
                _ => model.GetConstantValue(argument.Expression).Value as string,
            };
            if (name is not null
                && Enum.TryParse(
                    argument.NameEquals?.Name.Identifier.ValueText ?? nameof(RuleForm.Derivative), out RuleForm form))
                references[form] = new RuleReference(form, name, argument.Expression);
        }
        return [.. references.Values.OrderBy(reference => reference.Form)];
    }

    public RuleReading Read(RuleReference reference, Signature signature)
    {
        Location location = reference.Syntax.GetLocation();
        if (reference.Form == RuleForm.Derivative && !signature.HasOneScalarOutput)
        {
            string written = signature.Outputs.Find(output => output.IsInPlace) is { } output
                ? $", and it writes to '{output.Name}'"
                : "";
            return Failure(new Finding(Mistake.FormDoesNotFit, location,
                $"A Derivative rule is for a method whose only output is a double result, which '{tagged.Name}' is not{written}. Name an Adjoint, Tangent or Jacobian rule"));
        }

        var expected = new ExpectedRule(tagged, signature, reference.Form);
        List<IMethodSymbol> found =
        [
            .. Candidates(reference, tagged, model).Where(
                candidate => !candidate.SameAs(tagged) && !candidate.IsGenerated())
        ];
        List<IMethodSymbol> accessible =
            found.FindAll(candidate => model.Compilation.IsSymbolAccessibleWithin(candidate, tagged.ContainingType));
        if (found.Count == 0)
            return Failure(Missing(
                expected,
                reference.Name,
                location,
                $"There is no method '{reference.Name}' to be the {reference.Form} rule of '{tagged.Name}'"));
        if (accessible.Count == 0)
            return Failure(new Finding(
                Mistake.RuleInaccessible,
                location,
                $"The {reference.Form} rule '{found[0].ContainingType.Name}.{reference.Name}' is not accessible from '{tagged.ContainingType.Name}'. Make it internal or protected"));

        var judge = new RuleJudge(tagged, expected, types, model.Compilation);
        List<Verdict> verdicts =
        [
            .. accessible.Select(judge.Judge)
                .OrderBy(verdict => verdict.Fault is not null)
                .ThenBy(verdict => verdict.Distance)
        ];
        Verdict best = verdicts[0];
        if (best.Fault is { } fault)
            return Failure(
                fault.Location.SourceTree is { } tree && model.Compilation.ContainsSyntaxTree(tree)
                    ? fault
                    : fault with { Location = location, ExpectedRule = null });
        if (verdicts is [_, { Fault: null } second, ..] && second.Distance == best.Distance)
            return Failure(new Finding(
                Mistake.RuleAmbiguous,
                location,
                $"Both '{best.Candidate}' and '{second.Candidate}' fit as the {reference.Form} rule of '{tagged.Name}'. Rename or remove one"));
        if (best.Candidate.IsConditional
            || best.Candidate is { IsPartialDefinition: true, PartialImplementationPart: null })
            return Failure(new Finding(
                Mistake.RuleMissing,
                location,
                $"The compiler may leave out calls of the {reference.Form} rule '{reference.Name}'. Give it a body, and no [Conditional]"));
        if (LostAssignment(best) is { } lost)
            return Failure(lost);
        return new RuleReading(
            ToRule(best, reference.Form, judge, isOverloaded: found.Count > 1), best.Candidate, null);
    }

    private Finding Missing(ExpectedRule expected, string name, Location location, string problem)
    {
        List<Slot> slots = expected.Slots(withOutParameters: true, withResult: false);
        bool canBeWritten = SyntaxFacts.IsValidIdentifier(name) && name != tagged.Name;
        string shown = canBeWritten ? name : tagged.Name + expected.Form;
        return new Finding(
            Mistake.RuleMissing,
            location,
            $"{problem}. Expected: {expected.Print(shown, tagged.IsStatic, slots, isQualified: false)}")
        {
            ExpectedRule = canBeWritten ? expected.Print(name, tagged.IsStatic, slots, isQualified: true) : null,
        };
    }

    private static RuleReading Failure(Finding finding) => new(null, null, finding);

    private static ExpressionSyntax? NameOfOperand(ExpressionSyntax expression) =>
        expression is InvocationExpressionSyntax { Expression: IdentifierNameSyntax { Identifier.Text: "nameof" }, ArgumentList.Arguments: [{ } only] }
            ? only.Expression
            : null;

    /// <summary>With MathNet's types, <c>adjoint += term</c> makes a new object that the caller never sees.</summary>
    private Finding? LostAssignment(Verdict verdict)
    {
        List<IParameterSymbol> buffers = [.. verdict.Candidate.OriginalDefinition.Parameters
            .Where(parameter =>
                verdict.Slots[parameter.Ordinal].IsWritten
                    && parameter is { RefKind: RefKind.None, Type.IsReferenceType: true })];
        return (buffers.Count == 0 ? [] : bodies.Of(verdict.Candidate)?.Descendants() ?? [])
            .OfType<IParameterReferenceOperation>()
            .Where(use => buffers.Exists(use.Parameter.SameAs) && AliasTracker.IsAssigned(use))
            .Select(use => new Finding(Mistake.ParameterRefKind, use.Syntax.GetLocation(),
                $"This gives '{use.Parameter.Name}' a new object, which never leaves the rule. Change its elements, or declare it 'ref {use.Parameter.Type.Brief()} {use.Parameter.Name}'"))
            .FirstOrDefault();
    }

    public static IEnumerable<IMethodSymbol> Candidates(
        RuleReference reference, IMethodSymbol tagged, SemanticModel model)
    {
        ExpressionSyntax? operand = NameOfOperand(reference.Syntax);
        IEnumerable<INamedTypeSymbol> scopes = operand is MemberAccessExpressionSyntax access
            ? model.GetSymbolInfo(access.Expression).Symbol is INamedTypeSymbol { IsUnboundGenericType: false } owner
                ? [owner]
                : []
            : tagged.ContainingType.SelfAndOuter();
        foreach (INamedTypeSymbol scope in scopes)
        {
            List<IMethodSymbol> methods = [];
            foreach (IMethodSymbol method in scope.SelfAndBases()
                .SelectMany(type => type.WrittenMembers(reference.Name))
                .OfType<IMethodSymbol>())
            {
                // One that a derived class overrides or hides is out of reach.
                if (!methods.Exists(nearer =>
                    !nearer.ContainingType.SameAs(method.ContainingType)
                        && nearer.Parameters
                            .Select(p => p.Type)
                            .SequenceEqual(method.Parameters.Select(p => p.Type), SymbolEqualityComparer.Default)))
                    methods.Add(method);
            }
            if (methods.Count > 0)
                return methods;
        }
        // It may have come in through a using static.
        return operand is null ? [] : model.GetMemberGroup(operand).OfType<IMethodSymbol>();
    }

    private Rule ToRule(Verdict verdict, RuleForm form, RuleJudge judge, bool isOverloaded)
    {
        IMethodSymbol rule = verdict.Candidate;
        IEnumerable<RuleArgument> arguments = verdict.Slots.Zip(rule.Parameters, (slot, parameter) => new RuleArgument(
            slot.Role,
            slot.Subject,
            slot.Value.IsActive ? types.Read(parameter.Type) : TypeReader.Passive(parameter.Type),
            parameter.RefKind,
            MayWrite: slot.Symbol is not null
                && (rule.IsVirtual || rule.IsOverride || writes.AccessTo(parameter) != Access.Read)));
        return new Rule(
            form, rule.Name, rule.IsStatic ? rule.ContainingType.Source() : null, isOverloaded, [.. arguments],
            rule.ReturnType.Source(), [.. judge.ReturnedParts(rule).Select(part => types.Read(part.Type))]);
    }
}
