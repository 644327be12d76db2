using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>What C# does with an operation that is a location.</summary>
internal enum Use
{
    Read,
    Assigned,

    /// <summary>It goes by reference to a method that may write to it.</summary>
    Lent,

    /// <summary>A reference to it is kept.</summary>
    Escapes,
}

/// <summary>C#'s rules on which operations are locations, and on what may change them.</summary>
internal static class Mutation
{
    /// <summary>Whether C# passes it by reference as it is, and not a copy.</summary>
    public static bool IsLocation(IOperation operation) => !operation.ConstantValue.HasValue && operation switch
    {
        IFieldReferenceOperation or IInlineArrayAccessOperation { Argument.Type.Name: not "Range" } =>
            StructAround(operation) is not { } owner || IsLocation(owner),
        IArrayElementReferenceOperation element => element.Indices[0].Type?.Name != "Range",
        IInstanceReferenceOperation => operation.Type?.IsReferenceType == false,
        IConditionalOperation choice => choice.IsRef,
        ISimpleAssignmentOperation assignment => assignment.IsRef,
        IDiscardOperation => true,
        _ => operation.Variable() is not null || ReturnedRefKind(operation) != RefKind.None,
    };

    /// <summary>Whether a method that may change it is given a copy instead.</summary>
    /// <param name="location">The location.</param>
    /// <param name="method">The method that it stands in.</param>
    public static bool IsReadOnly(IOperation location, IMethodSymbol method) => location switch
    {
        IFieldReferenceOperation { Field.RefKind: not RefKind.None } reference =>
            reference.Field.RefKind == RefKind.RefReadOnly,
        IFieldReferenceOperation { Field.IsReadOnly: true } reference when !IsBeingInitialized(reference, method) =>
            true,
        _ when StructAround(location) is { } owner => IsReadOnly(owner, method),
        // A loop's own variable can be changed by its methods, but not in its fields.
        ILocalReferenceOperation { Local: var local } =>
            local.RefKind == RefKind.RefReadOnly
                || ((local.IsForEach || local.IsUsing) && !local.IsRef && location.Parent is IFieldReferenceOperation),
        IParameterReferenceOperation { Parameter: var parameter } =>
            parameter.RefKind is RefKind.In or RefKind.RefReadOnlyParameter
                || (parameter.IsOfPrimaryConstructor() && IsReadOnlyMember(method)),
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } =>
            IsReadOnlyMember(method),
        IConditionalOperation choice => IsReadOnly(choice.WhenTrue, method) || IsReadOnly(choice.WhenFalse!, method),
        _ => ReturnedRefKind(location) == RefKind.RefReadOnly,
    };

    /// <summary>The struct that a location is part of, if it is.</summary>
    public static IOperation? StructAround(IOperation location) => location switch
    {
        IFieldReferenceOperation { Field.RefKind: RefKind.None, Instance: { Type.IsValueType: true } owner } => owner,
        IInlineArrayAccessOperation element => element.Instance,
        _ => null,
    };

    /// <summary>What is done with a location, or with any field of it.</summary>
    public static Use UseOf(IOperation location)
    {
        while (location.Parent is { } field && StructAround(field) == location)
            location = field;
        if (location is IInlineArrayAccessOperation { Argument.Type.Name: "Range" })
            return Use.Escapes;
        return location.Parent switch
        {
            IConversionOperation view when view.GetConversion().IsInlineArray => Use.Escapes,
            ISimpleAssignmentOperation { IsRef: true } repointing =>
                repointing.Target == location ? Use.Assigned : Use.Escapes,
            _ when location.Parent is not IArgumentOperation && AliasTracker.IsAssigned(location) => Use.Assigned,
            IArgumentOperation { Parameter: { RefKind: not RefKind.None, ContainingSymbol: IMethodSymbol callee } }
                when callee.MayRetainReferences() => Use.Escapes,
            IArgumentOperation argument =>
                argument.Parameter?.RefKind is RefKind.Ref or RefKind.Out ? Use.Lent : Use.Read,
            IInvocationOperation call => AsReceiver(location, call.TargetMethod),
            IPropertyReferenceOperation property =>
                AsReceiver(
                    location,
                    UseOf(property) == Use.Assigned ? property.Property.SetMethod : property.Property.GetMethod),
            IImplicitIndexerReferenceOperation indexer
                when indexer.Instance == location && location.Type is { IsValueType: true, IsReadOnly: false } =>
                    Use.Lent,
            _
                when location.Syntax.Parent is ArgumentSyntax { RefKindKeyword.Text: "ref" or "out" }
                    && location.Parent is not IConversionOperation => Use.Lent,
            _ => location.Syntax.Parent is RefExpressionSyntax || location.Parent is IAddressOfOperation
                ? Use.Escapes
                : Use.Read,
        };
    }

    /// <summary>Whether the location itself is used, if only to be read later, and not just its present value.</summary>
    public static bool IsAddressTaken(IOperation location)
    {
        if (location.Parent is { } field && StructAround(field) == location)
            return IsAddressTaken(field);
        return UseOf(location) != Use.Read || location.Parent switch
        {
            IArgumentOperation argument => argument.Parameter?.RefKind is not (null or RefKind.None),
            IInvocationOperation or IPropertyReferenceOperation => location.Type is { IsValueType: true },
            var parent => parent is IReturnOperation,
        };
    }

    private static Use AsReceiver(IOperation location, IMethodSymbol? method) =>
        method is null || location.Type is null || !method.MayChangeReceiver(location.Type) ? Use.Read : Use.Lent;

    private static RefKind ReturnedRefKind(IOperation operation) => operation switch
    {
        IInvocationOperation call => call.TargetMethod.RefKind,
        IPropertyReferenceOperation property => property.Property.RefKind,
        IImplicitIndexerReferenceOperation { IndexerSymbol: IPropertySymbol indexer } => indexer.RefKind,
        _ => RefKind.None,
    };

    private static bool IsReadOnlyMember(IMethodSymbol method) =>
        method.IsReadOnly && method.MethodKind != MethodKind.Constructor && !method.IsInitOnly;

    private static bool IsBeingInitialized(IFieldReferenceOperation reference, IMethodSymbol method) =>
        reference.Instance is IInstanceReferenceOperation instance
            && instance.ReferenceKind == InstanceReferenceKind.ContainingTypeInstance
            && (method.MethodKind == MethodKind.Constructor || method.IsInitOnly);
}
