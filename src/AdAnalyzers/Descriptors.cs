using System.Collections.Immutable;
using AdGenerator.Reading;

namespace AdAnalyzers;

/// <summary>One descriptor for each <see cref="Mistake"/>. Each is a field with its id spelt out, which is what release tracking reads.</summary>
internal static class Descriptors
{
    private const string Rules = "AdGen.Rules";
    private const string Usage = "AdGen.Usage";
    private const string Help = "docs/diagnostics.md#";

    private static readonly DiagnosticDescriptor RuleMissing =
        new("ADG001", "A rule is missing", "{0}", Rules, DiagnosticSeverity.Error, true, helpLinkUri: Help + "adg001");
    private static readonly DiagnosticDescriptor RuleAmbiguous =
        new("ADG002", "Several methods fit as the rule", "{0}", Rules, DiagnosticSeverity.Error, true, helpLinkUri: Help + "adg002");
    private static readonly DiagnosticDescriptor RuleInaccessible =
        new("ADG003", "The rule is not accessible", "{0}", Rules, DiagnosticSeverity.Error, true, helpLinkUri: Help + "adg003");
    private static readonly DiagnosticDescriptor ParameterCount =
        new("ADG004", "The rule has the wrong number of parameters", "{0}", Rules, DiagnosticSeverity.Error, true, helpLinkUri: Help + "adg004");
    private static readonly DiagnosticDescriptor ParameterType =
        new("ADG005", "A parameter of the rule has the wrong type", "{0}", Rules, DiagnosticSeverity.Error, true, helpLinkUri: Help + "adg005");
    private static readonly DiagnosticDescriptor ParameterOrder =
        new("ADG006", "The rule's parameters or results are in the wrong order", "{0}", Rules, DiagnosticSeverity.Error, true, helpLinkUri: Help + "adg006");
    private static readonly DiagnosticDescriptor ParameterRefKind =
        new("ADG007", "A parameter of the rule is passed in the wrong way", "{0}", Rules, DiagnosticSeverity.Error, true, helpLinkUri: Help + "adg007");
    private static readonly DiagnosticDescriptor ReturnType =
        new("ADG008", "The rule has the wrong return type", "{0}", Rules, DiagnosticSeverity.Error, true, helpLinkUri: Help + "adg008");
    private static readonly DiagnosticDescriptor RuleNotStatic =
        new("ADG009", "The rule must be static", "{0}", Rules, DiagnosticSeverity.Error, true, helpLinkUri: Help + "adg009");
    private static readonly DiagnosticDescriptor TypeNotPartial =
        new("ADG010", "The type must be partial", "{0}", Usage, DiagnosticSeverity.Error, true, helpLinkUri: Help + "adg010");
    private static readonly DiagnosticDescriptor NoActiveParameter =
        new("ADG011", "The method has no active parameter", "{0}", Usage, DiagnosticSeverity.Error, true, helpLinkUri: Help + "adg011");
    private static readonly DiagnosticDescriptor NoActiveOutput =
        new("ADG012", "The method has no active output", "{0}", Usage, DiagnosticSeverity.Error, true, helpLinkUri: Help + "adg012");
    private static readonly DiagnosticDescriptor UnsupportedType =
        new("ADG013", "A tagged method cannot have this type", "{0}", Usage, DiagnosticSeverity.Error, true, helpLinkUri: Help + "adg013");
    private static readonly DiagnosticDescriptor UnsupportedMethod =
        new("ADG014", "This kind of method cannot be tagged", "{0}", Usage, DiagnosticSeverity.Error, true, helpLinkUri: Help + "adg014");
    private static readonly DiagnosticDescriptor FormDoesNotFit =
        new("ADG015", "The attribute argument does not fit the method", "{0}", Rules, DiagnosticSeverity.Error, true, helpLinkUri: Help + "adg015");
    private static readonly DiagnosticDescriptor NameCollision =
        new("ADG016", "A generated name is taken", "{0}", Usage, DiagnosticSeverity.Error, true, helpLinkUri: Help + "adg016");
    private static readonly DiagnosticDescriptor UnclearWrite =
        new("ADG017", "It is unclear whether the argument is written", "{0}", Rules, DiagnosticSeverity.Error, true, helpLinkUri: Help + "adg017");
    private static readonly DiagnosticDescriptor BadRegistration =
        new("ADG018", "The overloaded type cannot be registered", "{0}", Usage, DiagnosticSeverity.Error, true, helpLinkUri: Help + "adg018");
    private static readonly DiagnosticDescriptor MutableState =
        new("ADG019", "A tagged method or rule reads state that can change", "{0}", Usage, DiagnosticSeverity.Warning, true, helpLinkUri: Help + "adg019");
    private static readonly DiagnosticDescriptor ValueFedBack =
        new("ADG020", "A plain value from the tape goes back into taped arithmetic", "{0}", Usage, DiagnosticSeverity.Warning, true, helpLinkUri: Help + "adg020");
    private static readonly DiagnosticDescriptor WriteToCopy =
        new("ADG021", "A write goes to a temporary copy", "{0}", Usage, DiagnosticSeverity.Error, true, helpLinkUri: Help + "adg021");
    private static readonly DiagnosticDescriptor PlainOutput =
        new("ADG022", "An output holds numbers without derivatives", "{0}", Usage, DiagnosticSeverity.Warning, true, helpLinkUri: Help + "adg022");
    private static readonly DiagnosticDescriptor NotDifferentiable =
        new("ADG023", "The generator cannot differentiate this", "{0}", Usage, DiagnosticSeverity.Error, true, helpLinkUri: Help + "adg023");
    private static readonly DiagnosticDescriptor NotGenerated =
        new("ADG024", "The call needs a method that was not generated", "{0}", Usage, DiagnosticSeverity.Error, true, helpLinkUri: Help + "adg024");
    private static readonly DiagnosticDescriptor OldLanguage =
        new("ADG025", "Tagged methods need C# 13", "{0}", Usage, DiagnosticSeverity.Error, true, helpLinkUri: Help + "adg025");

    private static readonly ImmutableArray<DiagnosticDescriptor> All =
    [
        RuleMissing, RuleAmbiguous, RuleInaccessible, ParameterCount, ParameterType, ParameterOrder, ParameterRefKind,
        ReturnType, RuleNotStatic, TypeNotPartial, NoActiveParameter, NoActiveOutput, UnsupportedType, UnsupportedMethod,
        FormDoesNotFit, NameCollision, UnclearWrite, BadRegistration, MutableState, ValueFedBack, WriteToCopy, PlainOutput, NotDifferentiable, NotGenerated,
        OldLanguage,
    ];

    public static DiagnosticDescriptor Of(Mistake mistake) => All.First(descriptor => descriptor.Id == mistake.Id());

    public static ImmutableArray<DiagnosticDescriptor> AllBut(params Mistake[] others) => All.RemoveRange(others.Select(Of));

    public static Diagnostic ToDiagnostic(this Finding finding) => Diagnostic.Create(
        Of(finding.Mistake),
        finding.Location,
        ImmutableDictionary<string, string?>.Empty.Add(Mistakes.ExpectedRule, finding.ExpectedRule),
        finding.Message);
}
