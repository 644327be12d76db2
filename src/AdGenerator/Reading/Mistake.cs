using System.Globalization;

namespace AdGenerator.Reading;

/// <summary>What can be wrong in a user's code. The numbers are the diagnostic ids, and never change.</summary>
internal enum Mistake
{
    RuleMissing = 1,
    RuleAmbiguous = 2,
    RuleInaccessible = 3,
    ParameterCount = 4,
    ParameterType = 5,
    ParameterOrder = 6,
    ParameterRefKind = 7,
    ReturnType = 8,
    RuleNotStatic = 9,
    TypeNotPartial = 10,
    NoActiveParameter = 11,
    NoActiveOutput = 12,
    UnsupportedType = 13,
    UnsupportedMethod = 14,
    FormDoesNotFit = 15,
    NameCollision = 16,
    UnclearWrite = 17,
    BadRegistration = 18,
    MutableState = 19,
    ValueFedBack = 20,
    WriteToCopy = 21,
    PlainOutput = 22,
    NotDifferentiable = 23,
    NotGenerated = 24,
    OldLanguage = 25,
}

internal static class Mistakes
{
    /// <summary>
    /// The key of the diagnostic property that holds the head of the rule as it should be, fully qualified.
    /// </summary>
    public const string ExpectedRule = nameof(ExpectedRule);

    public static string Id(this Mistake mistake) =>
        "ADG" + ((int)mistake).ToString("000", CultureInfo.InvariantCulture);
}
