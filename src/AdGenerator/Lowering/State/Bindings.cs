using AdGenerator.Ir;
using AdGenerator.Reading;
using Microsoft.CodeAnalysis.Operations;

namespace AdGenerator.Lowering;

/// <summary>
/// The variables that stand for the user's locals and parameters, and what must be learnt when one turns out to be more
/// than it seemed.
/// </summary>
internal sealed class Bindings(Frames frames, Facts facts, Shapes shapes, BlockBuilder code)
{
    /// <summary>The local or parameter that each variable is, or is part of.</summary>
    private readonly Dictionary<Variable, (CallPath Path, ISymbol Symbol)> homes = [];

    /// <summary>Whether it is a parameter of a primary constructor, used as a field.</summary>
    public bool IsField(IParameterSymbol parameter) =>
        parameter.IsOfConstructor() && frames.Current.OwnerOf(parameter) is null;

    public Frame OwnerOf(ISymbol symbol, SyntaxNode at) => frames.Current.OwnerOf(symbol)
        ?? throw new RefusalException(
            at, $"The generator cannot follow how '{symbol.Name}' gets here. Pass it as a parameter");

    public Value ValueOf(ISymbol symbol, SyntaxNode at) => ValueOf(symbol, OwnerOf(symbol, at), at);

    public Value ValueOf(ISymbol symbol, Frame owner, SyntaxNode at) =>
        owner.Values.GetOrAdd(symbol, () => Declare(symbol, owner, at));

    /// <summary>The variable for a plain parameter of a generated method.</summary>
    public Variable Parameter(IParameterSymbol symbol) => AtHome(
        new Variable(symbol.Name, IrType.Of(symbol.Type))
        {
            IsParameter = true,
            HasExactName = true,
            IsVolatile = symbol.RefKind == RefKind.Ref
        },
        frames.Root.Path,
        symbol);

    /// <summary>Notes a trait of a local or parameter. If it already has its variables, those are now wrong.</summary>
    public void Learn(ISymbol symbol, Frame owner, Traits trait) =>
        facts.Learnt(owner.Path.Add(symbol, trait) && owner.Values.ContainsKey(symbol));

    /// <summary>Notes that a plain variable can be read, or also written, by code that does not name it.</summary>
    public void Expose(Variable variable, bool toWrites)
    {
        variable.IsCaptured = true;
        variable.IsVolatile |= toWrites;
        if (homes.TryGetValue(variable, out (CallPath Path, ISymbol Symbol) home))
            facts.Learnt(home.Path.Add(home.Symbol, toWrites ? Traits.Captured | Traits.Volatile : Traits.Captured));
    }

    /// <summary>
    /// Gives the local that an active variable belongs to cells of its own from the next pass on. False if it can have
    /// none.
    /// </summary>
    public bool MoveToCells(Variable variable)
    {
        if (!homes.TryGetValue(variable, out (CallPath Path, ISymbol Symbol) home)
            || !home.Symbol.VariableType().FitsInCells())
            return false;
        facts.Learnt(home.Path.Add(home.Symbol, Traits.InCells));
        return true;
    }

    /// <summary>Whether this one node is an active variable, or a local function, which might use one.</summary>
    public bool IsActive(IOperation node) => node switch
    {
        IParameterReferenceOperation { Parameter: var parameter } when IsField(parameter) =>
            frames.Current.This is not (null or Plain),
        ILocalReferenceOperation or IParameterReferenceOperation => IsActive(node.Variable()!),
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } =>
            frames.Current.This is not (null or Plain),
        IInvocationOperation call => IsOwnLocalFunction(call.TargetMethod),
        IMethodReferenceOperation reference => IsOwnLocalFunction(reference.Method),
        _ => false,
    };

    /// <summary>
    /// Makes the variable that holds a location active from the next pass on. False if no variable holds it.
    /// </summary>
    public bool Activate(IOperation? location)
    {
        if (location?.Type.CanBeActive() != true)
            return false;
        return location switch
        {
            IParameterReferenceOperation { Parameter: var parameter } when IsField(parameter) => ActivateReceiver(),
            _ when location.Variable() is { } symbol => Activate(symbol),
            IInstanceReferenceOperation => ActivateReceiver(),
            IMemberReferenceOperation member => Activate(member.Instance),
            IArrayElementReferenceOperation element => Activate(element.ArrayReference),
            IImplicitIndexerReferenceOperation indexer => Activate(indexer.Instance),
            IConversionOperation conversion => Activate(conversion.Operand),
            IConditionalOperation choice => Activate(choice.WhenTrue) & Activate(choice.WhenFalse),
            ISimpleAssignmentOperation { IsRef: true } repointing => Activate(repointing.Target),
            IObjectCreationOperation { Type.IsRefLikeType: true } view =>
                ActivateAny(view.Arguments.Select(argument => argument.Value)),
            IInvocationOperation call when GivesView(call.TargetMethod) => ActivateAny(Viewed(call)),
            _ => false,
        };
    }

    private static bool GivesView(IMethodSymbol method) =>
        method.RefKind != RefKind.None || method.ReturnType.IsRefLikeType;

    private static IEnumerable<IOperation?> Viewed(IInvocationOperation call) => call.Arguments
        .Where(argument => argument.Parameter?.RefKind != RefKind.None || argument.Value.Type.HoldsArrays())
        .Select(argument => argument.Value)
        .Append(call.Instance);

    private static Variable WithTraits(Variable variable, CallPath path, ISymbol symbol)
    {
        if (variable.Kind != Kind.Plain)
            return variable;
        variable.IsCaptured |= path.Has(symbol, Traits.Captured);
        // An inline array turns into a span without a word.
        variable.IsVolatile |= path.Has(symbol, Traits.Volatile)
            || (variable.Type is UserType user && user.Symbol.HoldsInlineArray());
        return variable;
    }

    private bool ActivateAny(IEnumerable<IOperation?> locations) =>
        locations.Aggregate(false, (any, location) => Activate(location) | any);

    /// <summary>A procedure has variables of its own for its receiver, which it knows by its own symbol.</summary>
    private bool ActivateReceiver() =>
        frames.Current is { Caller: null } procedure && procedure.Values.ContainsKey(procedure.Method)
            ? procedure.This!.Type.CanBeActive() && Activate(procedure.Method)
            : Activate(frames.Current.ThisOrigin);

    private bool Activate(Origin? origin) =>
        origin is not null && frames.In(origin.Frame, () => Activate(origin.Operation));

    private bool Activate(ISymbol symbol)
    {
        if (frames.Current.OwnerOf(symbol) is not { } owner)
            return false;
        if (owner.Origins.Find(symbol) is { } origin)
            return Activate(origin);
        facts.Learnt(owner.Path.Add(symbol, Traits.Active));
        return true;
    }

    private bool IsActive(ISymbol symbol) => frames.Current.OwnerOf(symbol) is { } owner
        && (owner.Values.Find(symbol) is { } value ? value is not Plain : owner.Path.Has(symbol, Traits.Active));

    /// <summary>One that is declared inside a lambda is copied with it.</summary>
    private bool IsOwnLocalFunction(IMethodSymbol method) => method.MethodKind == MethodKind.LocalFunction
        && (method.ContainingSymbol is not IMethodSymbol { MethodKind: MethodKind.AnonymousFunction }
            || frames.Current.OwnerOf(method) is not null);

    private Value Declare(ISymbol symbol, Frame owner, SyntaxNode at)
    {
        ITypeSymbol type = symbol.VariableType();
        if (owner.Path.Has(symbol, Traits.InCells))
        {
            Expr cells =
                code.Hold(Runtime.Allocate.Of(Ambient.Work, Literal.Of(shapes.CellCount(type))), symbol.Name + "Cells");
            return shapes.FieldsAt(type, cells, Literal.Of(0));
        }
        return InVariables(symbol, symbol.Name, owner, at);
    }

    /// <summary>New variables for a local or parameter, or for the receiver of a procedure.</summary>
    public Value InVariables(ISymbol symbol, string name, Frame owner, SyntaxNode at)
    {
        if (owner.Path.Has(symbol, Traits.InCells))
            throw new RefusalException(
                at, $"A reference to '{name}' is kept in a method that is recursive. Copy it to a local first");
        Value value = owner.Values[symbol] =
            shapes.Declare(name, symbol.VariableType(), owner.Path.Has(symbol, Traits.Active), at);
        string suffix = owner.Caller is null ? "Local" : "In" + Naming.Capitalized(owner.Method.PlainName());
        foreach (Variable variable in value.Leaves.SelectMany(leaf => leaf.Variables))
        {
            variable.IsTemporary = false;
            variable.LongName = variable.Name + suffix;
            AtHome(variable, owner.Path, symbol);
        }
        return value;
    }

    private Variable AtHome(Variable variable, CallPath path, ISymbol symbol)
    {
        homes[variable] = (path, symbol);
        return WithTraits(variable, path, symbol);
    }
}
