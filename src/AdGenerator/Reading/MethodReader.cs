using AdGenerator.Lowering;
using AdGenerator.Model;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdGenerator.Reading;

/// <summary>What was made of a tagged method.</summary>
/// <param name="Method">
/// What to generate, or null if nothing can be. A faulty rule is left out, so that it causes one error and not one at
/// every call.
/// </param>
/// <param name="Findings">The mistakes, except for a missing <c>partial</c>, which belongs to the type.</param>
/// <param name="Rules">The rules that fit.</param>
internal sealed record MethodReading(TaggedMethod? Method, List<Finding> Findings, List<IMethodSymbol> Rules)
{
    /// <summary>For a method without rules, its body, if that can be differentiated.</summary>
    public LoweredBody? Body { get; init; }

    public Dictionary<string, RecordType> Records { get; init; } = [];

    /// <summary>
    /// A second reading whose overloads go beside these, with structs active that are constants here.
    /// </summary>
    public MethodReading? Sibling { get; init; }

    /// <summary>
    /// Tries the written first-order rules in turn, and gives the first whose body can be differentiated.
    /// </summary>
    public Func<(Rule Rule, LoweredBody Body)?> DifferentiateRule { get; init; } = () => null;
}

/// <summary>Reads one tagged method, for the generator and the analyzers alike.</summary>
internal sealed class MethodReader
{
    private readonly IMethodSymbol method;
    private readonly AttributeSyntax attribute;
    private readonly SemanticModel model;
    private readonly SignatureReader signatures;
    private readonly Bodies bodies;
    private readonly WriteFinder writes;
    private readonly RuleReader rules;
    private readonly List<Finding> findings = [];
    private readonly Dictionary<string, RecordType> records = [];

    private MethodReader(IMethodSymbol method, AttributeSyntax attribute, Bodies bodies, bool asFirstRelease)
    {
        this.method = method;
        this.attribute = attribute;
        this.bodies = bodies;
        model = bodies.ModelFor(attribute.SyntaxTree);
        TypeReader types = TypeReader.Of(model.Compilation);
        signatures = new SignatureReader(types) { ReadsAsFirstRelease = asFirstRelease };
        writes = new WriteFinder(bodies);
        rules = new RuleReader(method, model, types, bodies, writes);
    }

    public static MethodReading Read(IMethodSymbol method, AttributeSyntax attribute, Bodies bodies)
    {
        MethodReading current = new MethodReader(method, attribute, bodies, asFirstRelease: false).Read();
        if (current.Records.Values.All(record => FirstRelease.Flattened(record.Type)))
            return current;

        // Some struct was a constant in version 0.1.0. If the method was accepted so, programs may call those
        // overloads.
        MethodReading released = new MethodReader(method, attribute, bodies, asFirstRelease: true).Read();
        if (released is not { Method: { } old, Body: not null })
            return current;
        // Overloads cannot differ only in what they give.
        if (current is not { Method: { } added, Body: not null }
            || added.Signature.Inputs.Count == old.Signature.Inputs.Count)
            return released;
        added = added with
        {
            Id = added.Id + " with structs",
            BlockName = added.BlockName + "WithStructs",
            PriorityShift = -3
        };
        return released with { Sibling = current with { Method = added } };
    }

    private static bool IsHalfTyped(IMethodSymbol method) =>
        method.Name.Length == 0
        || method.ContainingType is not { Name.Length: > 0, IsImplicitClass: false }
        || method.Parameters
            .Select(parameter => parameter.Name)
            .Where(name => name.Length > 0)
            .Distinct()
            .Count() != method.Parameters.Length
        || method.Parameters
            .Select(parameter => parameter.Type)
            .Append(method.ReturnType)
            .SelectMany(Symbols.Parts)
            .Any(type => type.TypeKind == TypeKind.Error);

    private static Signature WithAccess(Signature signature, Func<Parameter, int, Access> access) =>
        signature with
        {
            Parameters =
                [.. signature.Parameters.Select((parameter, i) => parameter with { Access = access(parameter, i) })]
        };

    private MethodReading Read()
    {
        if (Placement.WhyUnsupported(method) is { } reason)
            return Refuse(new Finding(
                Mistake.UnsupportedMethod,
                method.Name.Length > 0 ? method.Where() : attribute.GetLocation(),
                $"This method cannot be tagged: {reason}"));
        if (IsHalfTyped(method))
            return Refuse();
        List<RuleReference> references = RuleReader.References(attribute, model);
        bool differentiatesBody = references.TrueForAll(reference => reference.Form == RuleForm.Hessian);
        Signature declared = signatures.Read(method, differentiatesBody ? records : null);
        if (signatures.UnsupportedTypes(method, declared).ToArray() is { Length: > 0 } unsupported)
            return Refuse(unsupported);
        if (declared.Inputs.Count == 0)
        {
            return Refuse(new Finding(Mistake.NoActiveParameter, method.Where(),
                $"'{method.Name}' has nothing to differentiate with respect to. It needs a parameter of type double, an array, span, vector or matrix of doubles, or a registered type, not marked [Constant]"));
        }

        var placement = new Placement(method, signatures);
        bool allowsShortNames = placement.AllowsShortNames(model, attribute.SpanStart);
        var setting = new Setting(
            method,
            bodies,
            placement.Container,
            allowsShortNames,
            method.Parameters.Select(parameter => parameter.Name));
        LoweredBody? body = differentiatesBody ? BodyLowering.OfMethod(setting, declared) : null;
        bodies.Cancellation.ThrowIfCancellationRequested();
        Signature signature = DecideWrites(declared, body is null ? references : []);
        if (body is not null)
            signature = body.IsComplete ? WithWritesOf(body, signature) : signature;
        if (signature.Outputs.Count == 0 && body?.IsComplete != false)
        {
            return Refuse(new Finding(Mistake.NoActiveOutput, method.WhereReturnType(),
                $"'{method.Name}' has no output to differentiate. Return an active type, or mark the parameter that it writes to [InPlace]"));
        }
        if (placement.Collision(differentiatesBody) is { } collision)
            return Refuse(collision);
        findings.AddRange(body?.Findings.GroupBy(finding => finding.Location).Select(same => same.First()) ?? []);
        if (signature.Outputs.Count == 0)
            return Refuse();
        if (!differentiatesBody && Placement.HasOption(method, "KeepIntermediates"))
            findings.Add(new Finding(
                Mistake.FormDoesNotFit,
                Option("KeepIntermediates"),
                $"KeepIntermediates is for a method without rules, whose body is differentiated, which '{method.Name}' is not"));

        List<RuleReading> readings = ReadRules(signature, references);
        findings.AddRange(differentiatesBody ? [] : SignatureReader.PlainOutputs(method, signature));
        bool isElementwise = CheckElementwise(signature);
        TaggedMethod? described = placement.IsPartialThroughout
            ? Describe(placement, signature, readings, isElementwise, allowsShortNames)
            : null;
        return new MethodReading(
            described is not null && body is { IsComplete: true } ? WithTraitsOf(body, described) : described,
            findings,
            [.. readings.Select(reading => reading.Symbol).OfType<IMethodSymbol>()])
        {
            Body = body is { IsComplete: true } ? body : null,
            Records = records,
            DifferentiateRule = () =>
                DifferentiateRule(
                    setting with { TakenNames = [.. new BlockFields(signature).All, "ports"] }, signature, readings),
        };
    }

    private static (Rule, LoweredBody)? DifferentiateRule(
        Setting setting, Signature signature, List<RuleReading> readings)
    {
        foreach (RuleForm form in (RuleForm[])[RuleForm.Derivative, RuleForm.Adjoint, RuleForm.Tangent])
        {
            if (readings.Find(reading => reading.Rule?.Form == form) is { Rule: { } rule, Symbol: { IsVirtual: false, IsOverride: false } symbol }
                && BodyLowering.OfRule(setting, signature, rule, symbol) is { IsComplete: true } lowered)
            {
                return (rule, lowered);
            }
        }
        return null;
    }

    /// <summary>The lowered body shows exactly which active arguments it may write.</summary>
    private static Signature WithWritesOf(LoweredBody body, Signature signature)
    {
        HashSet<string> written = [.. body.WrittenInputs()];
        return WithAccess(signature, (parameter, _) => !parameter.Type.IsActive ? parameter.Access
            : parameter.Type.Shape != Shape.ReadOnlySpan && written.Contains(parameter.Name) ? Access.Written
            : Access.Read);
    }

    private TaggedMethod WithTraitsOf(LoweredBody body, TaggedMethod described)
    {
        HashSet<string> tested = [.. body.InputsTestedForNull()];
        IEnumerable<Parameter> parameters = described.Signature.Parameters
            .Select(parameter =>
                parameter with { IsTestedForNull = parameter.Type.IsVector && tested.Contains(parameter.Name) });
        return described with
        {
            Signature = described.Signature with { Parameters = [.. parameters] },
            HasSideEffects = body.Program.HasEffects,
            KeepsIntermediates = Placement.HasOption(method, "KeepIntermediates"),
            HasFlatStructs = records.Count > 0,
            UsesSubstituteFormulas = body.UsesSubstituteFormulas,
        };
    }

    private Location Option(string name) =>
        attribute.ArgumentList!.Arguments
            .First(argument => argument.NameEquals?.Name.Identifier.ValueText == name)
            .GetLocation();

    private MethodReading Refuse(params Finding[] reasons) =>
        new(null, [.. findings, .. reasons], []) { Records = records };

    /// <summary>
    /// Where the body does not show whether an argument is written, the rules decide. Taking it as written is safe for
    /// tangents and adjoints, which then pass through unchanged; rules that have no place for a write say that there is
    /// none.
    /// </summary>
    private Signature DecideWrites(Signature declared, List<RuleReference> references)
    {
        List<int> unclear = [];
        Signature found = WithAccess(declared, (parameter, i) =>
        {
            IParameterSymbol symbol = method.Parameters[i];
            if (parameter.RefKind is RefKind.Ref or RefKind.Out
                || (!parameter.Type.IsActive && parameter.Type.Keeping == Keeping.AsIs))
                return Access.Read;
            Access access = writes.AccessTo(symbol);
            if (symbol.GetAttributes()
                .AdGenAttribute("InPlace") is { ConstructorArguments: [{ Value: bool isWritten }] }
                && WriteFinder.CanAlias(symbol.Type))
                return isWritten ? Access.Written : access == Access.Read ? Access.Read : Access.Unproven;
            if (access == Access.Unproven && parameter.Type.IsActive)
                unclear.Add(i);
            return access;
        });
        if (unclear.Count == 0
            || references.Exists(reference => reference.Form is RuleForm.Derivative or RuleForm.Jacobian))
            return found;

        RuleReference? tangent = references.Find(reference => reference.Form == RuleForm.Tangent);
        List<int> writable =
            unclear.FindAll(i => tangent is null || rules.Read(tangent, AsWritten(found, [i])).Rule is not null);
        if (references.Exists(reference => reference.Form == RuleForm.Hessian))
        {
            findings.AddRange(writable.Select(i => new Finding(Mistake.UnclearWrite, method.Parameters[i].Where(),
                $"The generator cannot tell whether '{method.Name}' writes to '{method.Parameters[i].Name}', and its Hessian rule depends on that. Mark the parameter [InPlace] or [InPlace(false)]")));
            return found;
        }
        return AsWritten(found, writable);

        static Signature AsWritten(Signature signature, List<int> indices) =>
            WithAccess(signature, (parameter, i) => indices.Contains(i) ? Access.Written : parameter.Access);
    }

    private List<RuleReading> ReadRules(Signature signature, List<RuleReference> references)
    {
        List<RuleReading> readings = references.ConvertAll(reference => rules.Read(reference, signature));
        findings.AddRange(readings.Select(reading => reading.Finding).OfType<Finding>());
        return readings;
    }

    private bool CheckElementwise(Signature signature)
    {
        if (!Placement.IsElementwise(method))
            return false;
        if (signature.HasOneScalarOutput
            && signature.Outcomes.Count == 0
            && signature.Inputs.TrueForAll(input => input.Type.IsScalar)
            && signature.Parameters.All(parameter => !parameter.IsOutput && parameter.Access != Access.Written))
        {
            return true;
        }
        findings.Add(new Finding(Mistake.FormDoesNotFit, Option("Elementwise"),
            $"Elementwise is for a method whose active parameters are doubles and whose only output is a double result, which '{method.Name}' is not"));
        return false;
    }

    private TaggedMethod Describe(
        Placement placement,
        Signature signature,
        List<RuleReading> readings,
        bool isElementwise,
        bool allowsShortNames) => new()
        {
            Container = placement.Container,
            Name = method.Name,
            Id = method.GetDocumentationCommentId() ?? method.ToDisplayString(),
            BlockName = placement.BlockName,
            Accessibility = SyntaxFacts.GetText(method.DeclaredAccessibility),
            IsStatic = method.IsStatic,
            IsReadOnly = method.IsReadOnly,
            IsExtension = method.IsExtensionMethod,
            IsOverloaded = method.ContainingType.WrittenMembers(method.Name).Count() > 1,
            IsElementwise = isElementwise,
            AllowsShortNames = allowsShortNames,
            Attributes = [.. method.GetAttributes().Where(other => other.AttributeClass.Is("System", "ObsoleteAttribute")
            || other.AttributeClass.Is("System.Diagnostics.CodeAnalysis", "ExperimentalAttribute"))
            .Select(Literals.Attribute)],
            Signature = signature,
            ReturnsNewArray = NewResults.AreCertain(method, bodies.Of(method)),
            HasGenericOverload = !placement.HasWrittenGenericOverload
            && signature.Inputs
                .Select(input => input.Type)
                .Concat(signature.Outputs.Select(output => output.Type))
                .All(type => type.Shape != Shape.Registered),
            Rules = [.. readings.Select(reading => reading.Rule).OfType<Rule>()],
        };
}
