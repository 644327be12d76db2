using System.Globalization;
using AdGenerator.Model;
using Microsoft.CodeAnalysis.CSharp;

namespace AdGenerator.Reading;

/// <summary>Default values as source text, the same in every culture.</summary>
internal static class Literals
{
    public static string? DefaultOf(IParameterSymbol parameter) =>
        parameter.HasExplicitDefaultValue ? Of(parameter.ExplicitDefaultValue, parameter.Type) : null;

    /// <summary>An attribute whose arguments are all simple values.</summary>
    public static string Attribute(AttributeData attribute)
    {
        IEnumerable<string> arguments = attribute.ConstructorArguments
            .Select(argument => Of(argument.Value, argument.Type!))
            .Concat(attribute.NamedArguments.Select(
                argument => $"{argument.Key} = {Of(argument.Value.Value, argument.Value.Type!)}"));
        return $"[{attribute.AttributeClass!.Source()}({string.Join(", ", arguments)})]";
    }

    public static string Of(object? value, ITypeSymbol? type)
    {
        type = type?.WithoutNullable();
        if (value is not null && type?.TypeKind == TypeKind.Enum)
        {
            return type.GetMembers()
                .OfType<IFieldSymbol>()
                .FirstOrDefault(member => value.Equals(member.ConstantValue)) is { } named
                ? $"{type.Source()}.{Identifiers.Escape(named.Name)}"
                : $"({type.Source()})({Primitive(value)})";
        }
        return value switch
        {
            null => "default",
            double number => NonFinite(number, "double")
                ?? number.ToString("R", CultureInfo.InvariantCulture) + (number % 1 == 0 ? "d" : ""),
            float number => NonFinite(number, "float") ?? number.ToString("R", CultureInfo.InvariantCulture) + "f",
            decimal number => number.ToString(CultureInfo.InvariantCulture) + "m",
            DateTime => "default",
            _ => Primitive(value),
        };
    }

    private static string Primitive(object value) =>
        SymbolDisplay.FormatPrimitive(value, quoteStrings: true, useHexadecimalNumbers: false)!;

    private static string? NonFinite(double number, string type) =>
        double.IsNaN(number) ? $"{type}.NaN"
        : double.IsInfinity(number) ? $"{type}.{(number > 0 ? "Positive" : "Negative")}Infinity"
        : null;
}
