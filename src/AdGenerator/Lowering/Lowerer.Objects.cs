using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

// Fields, properties and constructors of the types that are taken apart.
internal sealed partial class Lowerer
{
    private Value MemberReference(IMemberReferenceOperation reference, bool wantActive)
    {
        if (reference is IPropertyReferenceOperation { Property.IsIndexer: true, Instance: { Type: { } owner } span } indexer && owner.ElementType() is not null)
            return Index(reference, span, [indexer.Arguments[0].Value], wantActive);
        if (reference is IPropertyReferenceOperation { Property.GetMethod: { } getter } property && bodies.Of(getter) is not null && !(IsPassive(reference) && !wantActive))
            return Inline(getter, reference, Argument.Of(reference.Instance), [.. property.Arguments.Select(argument => new Argument(argument.Value))], wantActive);
        if (reference.Instance is null || reference is IPropertyReferenceOperation { Property.IsIndexer: true })
            return Copy(reference);
        // The fields of the receiver, or of a constant argument, are not ours to make active.
        bool isOurs = wantActive && Effects.VariableIn(reference) is ILocalSymbol;
        return !isOurs && IsPassive(reference.Instance) ? Copy(reference) : MemberOf(Lower(reference.Instance, isOurs), reference.Member, reference);
    }

    private Value MemberOf(Value owner, ISymbol member, IOperation at)
    {
        if (member is IPropertySymbol { GetMethod: { } getter } && bodies.Of(getter) is not null)
            return Inline(getter, at, new Argument(at, owner), [], wantActive: false);
        if (owner is Plain plain)
            return member.ContainingType.IsTupleType ? PlainElement(plain, (IFieldSymbol)member, at) : Member(plain, member, at);
        if (owner is not Aggregate aggregate)
        {
            return member.Name switch
            {
                "Length" => new Plain(intType, Count(owner, at)),
                "IsEmpty" => new Plain(boolType, Code.Bool("# == 0", Count(owner, at))),
                _ => throw Unsupported(at),
            };
        }
        string name = member is IFieldSymbol { CorrespondingTupleField: { } position } ? position.Name : FieldBehind(member)?.Name ?? throw Unsupported(at);
        int index = aggregate.Type.Fields().ToList().FindIndex(field => (field.CorrespondingTupleField ?? field).Name == name);
        return index >= 0 ? aggregate.Members[index] : throw Unsupported(at);
    }

    private Plain PlainElement(Plain tuple, IFieldSymbol element, IOperation at) =>
        new(element.Type, Code.Of(Kind.Plain, TypeText(element.Type, at.Syntax), $"#.{(element.CorrespondingTupleField ?? element).Name}", tuple.Expr));

    private Value Creation(IObjectCreationOperation creation)
    {
        ITypeSymbol type = creation.Type!;
        if (type.ElementType() is not null && creation.Arguments is [{ Value: { Type: IArrayTypeSymbol } array }, ..] arguments && Lower(array, wantActive: true) is Flat flat)
            return arguments.Length == 1 ? flat with { Type = type } : Slice(Hold(flat), Hold(Position(arguments[1].Value, flat)), Position(arguments[2].Value, flat), type);
        if (!type.CanBeActive() || type.ElementType() is not null || type.IsTupleType || creation.Constructor is not { } constructor)
            return Copy(creation);
        Value self = CopyOf(Default(type, creation.Syntax), creation);
        Inline(constructor, creation, new Argument(creation, self), Arguments(creation.Arguments), wantActive: false);
        return Fill(self, creation.Initializer);
    }

    private Value Fill(Value self, IObjectOrCollectionInitializerOperation? initializer)
    {
        (Value? outer, initialized) = (initialized, self);
        foreach (IOperation member in initializer?.Initializers ?? [])
            _ = member is ISimpleAssignmentOperation ? Lower(member) : throw Unsupported(member);
        initialized = outer;
        return self;
    }

    /// <summary>What runs before a constructor's body: a primary constructor's parameters, and the initializers of the fields.</summary>
    private void InitializeFields(IMethodSymbol constructor, IOperation at)
    {
        if (constructor.Declaration() is ConstructorDeclarationSyntax { Initializer.ThisOrBaseKeyword.Text: "this" } || (constructor.IsImplicitlyDeclared && constructor.ContainingType.IsValueType))
            return;
        foreach (IFieldSymbol field in constructor.ContainingType.Fields())
        {
            SyntaxNode? declaration = (field.AssociatedSymbol ?? field).Declaration();
            EqualsValueClauseSyntax? clause = (declaration as VariableDeclaratorSyntax)?.Initializer ?? (declaration as PropertyDeclarationSyntax)?.Initializer;
            Value place = MemberOf(frame.This!, field, at);
            if (clause is not null && bodies.ModelFor(clause.SyntaxTree).GetOperation(clause) is ISymbolInitializerOperation initializer)
                Assign(place, Lower(initializer.Value, place is not Plain), initializer.Value);
            else if ((declaration is ParameterSyntax || field.Name.EndsWith(">P", StringComparison.Ordinal)) && constructor.Parameters.FirstOrDefault(parameter => parameter.Name == field.MemberName()) is { } stored)
                Assign(place, ValueOf(stored, at.Syntax), at);
        }
    }
}
