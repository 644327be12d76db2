namespace AdGen;

/// <summary>Makes tagged methods, here and in projects that reference this one, treat a plain type as active.</summary>
/// <param name="overloadedType">A subclass of <see cref="OverloadedType{T}"/> with a public constructor and an implicit conversion from the plain type.</param>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
public sealed class RegisterOverloadedTypeAttribute(Type overloadedType) : Attribute
{
    /// <summary>What stands for the plain type in generated overloads.</summary>
    public Type OverloadedType { get; } = overloadedType;
}
