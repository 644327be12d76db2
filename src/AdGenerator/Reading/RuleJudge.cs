using AdGenerator.Model;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AdGenerator.Reading;

/// <summary>How one method does as a rule.</summary>
/// <param name="Candidate">The method.</param>
/// <param name="Slots">The expected parameters that it comes closest to.</param>
/// <param name="Fault">The first thing wrong with it, if any.</param>
/// <param name="Distance">How far it is from the usual signature, to choose among overloads.</param>
internal sealed record Verdict(IMethodSymbol Candidate, List<Slot> Slots, Finding? Fault, int Distance);

/// <summary>Compares methods with the signature that a rule must have.</summary>
internal sealed class RuleJudge(IMethodSymbol tagged, ExpectedRule expected, TypeReader types, Compilation compilation)
{
    private static readonly string[] Suffixes =
        ["Tangent", "Adjoint", "Hessian", "Derivative", "Jacobian", "Gradient", "Grad", "Dot", "Bar", "Adj", "Tan"];
    private static readonly string[] Prefixes = ["d", "by", "wrt", "grad", "adj", "bar"];

    public Verdict Judge(IMethodSymbol candidate)
    {
        bool takesOuts = tagged.Parameters
            .Where(parameter => parameter.RefKind == RefKind.Out)
            .All(parameter => candidate.Parameters.Any(
            offered =>
                offered.Name == parameter.Name
                    || (offered.Ordinal == parameter.Ordinal
                        && offered.RefKind == RefKind.Out
                        && expected.Form != RuleForm.Tangent)));
        // Only its name tells the result from a parameter too many, unless the method has taken that name.
        bool takesResult = tagged.Parameters.Any(parameter => parameter.Name == "result")
            ? candidate.Parameters.Length > expected.Slots(takesOuts, withResult: false).Count
            : candidate.Parameters.Any(parameter => parameter.Name == "result");
        List<Slot> slots = expected.Slots(takesOuts, takesResult);

        (Mistake Mistake, Location Location, string What)? fault = ParameterFault(candidate, slots)
            ?? ReturnFault(candidate)
            ?? ReceiverFault(candidate);
        bool isStatic = candidate.IsStatic || !CanCallOnInstance(candidate);
        Finding? finding = fault is var (mistake, location, what)
            ? new Finding(
                mistake,
                location,
                $"The {expected.Form} rule '{candidate.Name}' {what}. Expected: {expected.Print(candidate.Name, isStatic, slots, isQualified: false)}")
            {
                ExpectedRule = expected.Print(candidate.Name, isStatic, slots, isQualified: true),
            }
            : null;
        int distance = 100 * Math.Abs(candidate.Parameters.Length - slots.Count)
            + slots
                .Zip(
                    candidate.Parameters,
                    (slot, parameter) => slot.Symbol is null || slot.Symbol.SameAs(parameter.Type) ? 0 : 1)
                .Sum();
        return new Verdict(candidate, slots, finding, distance);
    }

    private static bool Mentions(string name, string about) =>
        Suffixes.Any(suffix => Same(name, about + suffix) || Same(name, $"{about}_{suffix}"))
        || Prefixes.Any(prefix => Same(name, prefix + about) || Same(name, $"{prefix}_{about}"));

    private static bool Same(string a, string b) => string.Equals(a, b, StringComparison.OrdinalIgnoreCase);

    private static bool IsByValue(RefKind kind) => kind is RefKind.None or RefKind.In or RefKind.RefReadOnlyParameter;

    /// <summary>
    /// Whether a name points at another slot than its own. Types cannot tell two doubles apart, so names must.
    /// </summary>
    private static Slot? RightfulSlot(string name, Slot own, List<Slot> slots)
    {
        if (name == own.Name)
            return null;
        return slots.Find(slot =>
            slot.Name == name && (slot.Symbol is not null || own.Role != Role.InputBuffer || slot.About != own.About))
            ?? (own.Symbol is not null || Mentions(name, own.About)
                ? null
                : slots.Find(slot => slot.Symbol is null && Mentions(name, slot.About)));
    }

    private (Mistake, Location, string)? ParameterFault(IMethodSymbol candidate, List<Slot> slots)
    {
        if (candidate.Parameters.Length != slots.Count)
        {
            Location list = (candidate.Declaration() as MethodDeclarationSyntax)?.ParameterList.GetLocation()
                ?? candidate.Where();
            string hint = candidate.Parameters.Length == slots.Count + 1
                && !tagged.ReturnsVoid
                && !slots.Exists(slot => slot.Role == Role.Result)
                ? " (one more, after the method's own, must be called 'result')"
                : "";
            return (
                Mistake.ParameterCount,
                list,
                $"has {candidate.Parameters.Length} parameter{(candidate.Parameters.Length == 1 ? "" : "s")} and needs {slots.Count}{hint}");
        }
        foreach (IParameterSymbol parameter in candidate.Parameters)
        {
            if (RightfulSlot(parameter.Name, slots[parameter.Ordinal], slots) is not null)
                return (
                    Mistake.ParameterOrder,
                    parameter.Where(),
                    $"has '{parameter.Name}' where '{slots[parameter.Ordinal].Name}' belongs");
        }
        foreach (IParameterSymbol parameter in candidate.Parameters)
        {
            Slot slot = slots[parameter.Ordinal];
            if (!AcceptsType(slot, parameter.Type))
                return (
                    Mistake.ParameterType,
                    parameter.WhereType(),
                    $"takes '{parameter.Name}' as '{parameter.Type.Brief()}', where it needs '{slot.Declaration(isQualified: false)}'");
            if (!AcceptsRefKind(slot, parameter))
                return (
                    Mistake.ParameterRefKind,
                    parameter.Declaration()?.GetLocation() ?? parameter.Where(),
                    $"passes '{parameter.Name}' in the wrong way, where it needs '{slot.Declaration(isQualified: false)}'");
        }
        return null;
    }

    private bool AcceptsType(Slot slot, ITypeSymbol type)
    {
        if (slot.Symbol is not null && !slot.Value.IsActive)
            return compilation.ClassifyConversion(
                slot.Symbol, type) is { IsImplicit: true, IsUserDefined: false } conversion
                && (conversion.IsIdentity || conversion.IsReference || conversion.IsSpan);
        TypeModel offered = types.Read(type);
        return slot.Symbol is not null
            ? offered.IsKinOf(slot.Value)
            : IsDerivativeType(offered, slot.Value) && !(slot.IsWritten && offered.Shape == Shape.ReadOnlySpan);
    }

    private static bool IsDerivativeType(TypeModel offered, TypeModel value) =>
        offered.IsKinOf(value) || (offered.IsFlat && !value.IsScalar);

    private bool AcceptsRefKind(Slot slot, IParameterSymbol parameter)
    {
        bool isCopiedIn = parameter.Type.IsValueType && !parameter.Type.IsRefLikeType;
        return slot.Role switch
        {
            Role.Primal => IsByValue(parameter.RefKind)
                || (parameter.RefKind == tagged.Parameters[slot.Subject].RefKind && !parameter.Type.IsRefLikeType),
            Role.InputBuffer => parameter.RefKind == RefKind.Ref
                ? !parameter.Type.IsRefLikeType
                : parameter.RefKind == RefKind.None && !isCopiedIn,
            Role.OutputTangent => parameter.Type.IsRefLikeType
                ? parameter.RefKind == RefKind.None
                : parameter.RefKind == RefKind.Out || (!isCopiedIn && parameter.RefKind == RefKind.None),
            _ => IsByValue(parameter.RefKind),
        };
    }

    private (Mistake, Location, string)? ReturnFault(IMethodSymbol candidate)
    {
        List<(ITypeSymbol Type, string? Name)> parts = ReturnedParts(candidate);
        if (parts.Count != expected.Returns.Count
            || candidate.ReturnsByRef
            || parts.Where((part, i) => !AcceptsReturn(part.Type, expected.Returns[i].Type)).Any())
            return (
                Mistake.ReturnType,
                candidate.WhereReturnType(),
                $"returns '{candidate.ReturnType.Brief()}' and needs to return '{expected.ReturnType(isQualified: false)}'");
        for (int i = 0; i < parts.Count; i++)
        {
            if (parts[i].Name is { } name
                && !IsAbout(name, expected.Returns[i].About)
                && expected.Returns.Exists(other => IsAbout(name, other.About)))
                return (
                    Mistake.ParameterOrder,
                    candidate.WhereReturnType(),
                    $"returns '{name}' where the part for '{expected.Returns[i].About}' belongs");
        }
        return null;

        static bool IsAbout(string name, string about) => Same(name, about) || Mentions(name, about);
    }

    public List<(ITypeSymbol Type, string? Name)> ReturnedParts(IMethodSymbol candidate) =>
        candidate.ReturnsVoid ? []
        : expected.Returns.Count > 1 && candidate.ReturnType is INamedTypeSymbol { IsTupleType: true } tuple
            ?
            [
                .. tuple.TupleElements.Select(
                    element => (element.Type, element.IsExplicitlyNamedTupleElement ? element.Name : null))
            ]
        : [(candidate.ReturnType, null)];

    private bool AcceptsReturn(ITypeSymbol type, TypeModel value) => expected.Form == RuleForm.Jacobian
        ? type.IsMathNet("Matrix")
        : IsDerivativeType(types.Read(type), value)
            || (value.IsVector && type.IsMathNet("Vector"))
            || (value.IsMatrix && type.IsMathNet("Matrix"));

    private (Mistake, Location, string)? ReceiverFault(IMethodSymbol candidate) =>
        candidate.IsGenericMethod ? (Mistake.ParameterType, candidate.Where(), "cannot have type parameters")
        : !candidate.IsStatic && !CanCallOnInstance(candidate)
            ? (
                Mistake.RuleNotStatic,
                candidate.Where(),
                $"must be static, since '{tagged.Name}' has no instance to call it on")
        : null;

    private bool CanCallOnInstance(IMethodSymbol candidate) =>
        !tagged.IsStatic && tagged.ContainingType.SelfAndBases().Any(candidate.ContainingType.SameAs);
}
