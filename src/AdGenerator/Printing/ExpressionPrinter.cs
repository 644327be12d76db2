using System.Runtime.CompilerServices;
using AdGenerator.Ir;
using AdGenerator.Reading;

namespace AdGenerator.Printing;

/// <summary>Turns expressions into C#. Those that call something go to the <see cref="CallPrinter"/>.</summary>
internal sealed class ExpressionPrinter
{
    private readonly Vocabulary words;
    private readonly NameScope names;
    private readonly CallPrinter calls;

    public ExpressionPrinter(Target target, NameScope names)
    {
        words = target.Words;
        this.names = names;
        calls = new CallPrinter(target, this);
        IsChecked = target.IsChecked;
    }

    /// <summary>
    /// Whether overflow is checked where the text goes. Null inside the user's tokens, which may have changed that.
    /// </summary>
    public bool? IsChecked { get; private set; }

    public string Text(Expr expression) => Print(expression).Text;

    public string Operand(Expr expression) => Print(expression).AsOperand;

    /// <summary>A list in which "a &lt; b, c &gt; d" cannot be taken for type arguments.</summary>
    public string List(IReadOnlyList<Expr> items) => string.Join(", ", items.Select((item, i) =>
        i < items.Count - 1 && item.Type == IrType.Bool ? Print(item).AtLeast(Precedence.Shift) : Text(item)));

    public Printed Print(Expr expression)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return expression switch
        {
            Read read => new(names[read.Variable]),
            Ambient ambient => new(words.NameOf(ambient)),
            This self => new(self.Name),
            Literal literal => Constant(literal),
            Lift lift => Lifted(lift),
            Element { IsAdjoint: true } element => new($"{Operand(element.Cells)}.Adjoint({Text(element.Index)})"),
            Element element => new($"{Operand(element.Cells)}[{Text(element.Index)}]"),
            Arithmetic node => Printed.Infix(Print(node.Left), node.Operator, Print(node.Right)),
            Negate negation => Printed.Prefix("-", Print(negation.Operand)),
            Call call => Print(call.Value),
            Detached or Snapshot => Print(expression.Children[0]),
            AdjointOf adjoint => new($"adjoint({Text(adjoint.Operand)})"),
            Binary binary => Checked(binary.CanOverflow, binary.IsChecked, () => Operation(binary)),
            Unary unary => Checked(unary.CanOverflow, unary.IsChecked, () => Operation(unary)),
            Cast cast => Checked(cast.CanOverflow, cast.IsChecked, () => CastTo(cast.Type, Print(cast.Operand))),
            Conditional choice => Choice(choice),
            NullTest { Operand.Kind: Kind.Cells } test => new($"{Operand(test.Operand)}.IsNull"),
            NullTest test => new($"{Operand(test.Operand)} is null", Precedence.Relational),
            TypeTest test => new($"{Operand(test.Operand)} is {words.Type(test.Tested)}", Precedence.Assignment),
            TupleOf tuple => new($"({List(tuple.Elements)})"),
            Length length => new($"{Operand(length.Array)}.{(length.ChecksNull ? "ArrayLength" : "Length")}"),
            ArrayElement element => new($"{Operand(element.Array)}[{List(element.Indices)}]"),
            Subrange range => new($"{Operand(range.Array)}[{Operand(range.Start)}..{Operand(range.End)}]"),
            NewArray array => Creation(array),
            ListOf list => new($"({words.Type(list.Type)})[{List(list.Elements)}]", Precedence.Unary),
            Reference reference => new(calls.Argument(reference), Precedence.Assignment),
            Store store => new($"{Text(store.Location)} = {Text(store.Value)}", Precedence.Assignment),
            Declaration line => new(
                $"{words.Type(line.Name.Type)} {words.NameOf(line.Name)} = {Text(line.Value)}", Precedence.Assignment),
            Opaque opaque => Checked(!opaque.IsStatement, opaque.IsChecked, () => Source(opaque)),
            InnerName inner => new(names[inner]),
            Tokens tokens => Spelt(tokens),
            _ => calls.Print(expression),
        };
    }

    public Printed CastTo(IrType type, Printed operand) => Printed.Prefix($"({words.Type(type)})", operand);

    /// <summary>Prints something in the context that it had in the user's code.</summary>
    public Printed Checked(bool matters, bool isChecked, Func<Printed> print) => !matters || IsChecked == isChecked
        ? print()
        : new($"{(isChecked ? "checked" : "unchecked")}({Within(isChecked, print).Text})");

    public T Within<T>(bool? isChecked, Func<T> print)
    {
        bool? outer = IsChecked;
        IsChecked = isChecked;
        T printed = print();
        IsChecked = outer;
        return printed;
    }

    /// <summary>Whether C# does its arithmetic on ints, so that the result must be cast back.</summary>
    private static bool IsNarrow(IrType type) => type is UserType user
        && user.Symbol.WithoutNullable().SpecialType is >= SpecialType.System_Char and <= SpecialType.System_UInt16;

    private Printed Constant(Literal literal)
    {
        if (literal.Value is null)
            return new($"default({words.Type(literal.Type)})");
        ITypeSymbol? symbol = (literal.Type as UserType)?.Symbol;
        string text = Literals.Of(literal.Value, symbol);
        var printed = new Printed(text, text[0] is '-' or '(' ? Precedence.Unary : Precedence.Primary);
        bool hasItsType = literal.Value is int or bool or double or string or char or float or decimal
            && symbol?.SpecialType is not (SpecialType.None or SpecialType.System_Object or SpecialType.System_IntPtr)
            && literal.Type != IrType.Long;
        return hasItsType || symbol?.TypeKind == TypeKind.Enum ? printed : CastTo(literal.Type, printed);
    }

    private Printed Lifted(Lift lift) => lift switch
    {
        _ when lift.IsZero() => new($"{words.Type(lift.Type)}.Zero"),
        _ when lift == Lift.One => new($"{words.Number}.One"),
        _ when lift.Type == IrType.Wide => CastTo(lift.Type, Print(lift.Operand)),
        _ => new($"{words.Op}.Lift<{words.Number}>({Text(lift.Operand)})"),
    };

    private Printed Operation(Binary binary)
    {
        var printed = Printed.Infix(Print(binary.Left), binary.Operator, Print(binary.Right));
        return IsNarrow(binary.Type) ? CastTo(binary.Type, printed) : printed;
    }

    private Printed Operation(Unary unary) =>
        unary is { Operator: Operator.Not, Operand: NullTest { Operand.Kind: not Kind.Cells } test }
            ? new($"{Operand(test.Operand)} is not null", Precedence.Relational)
            : Printed.Prefix(Printed.SymbolOf(unary.Operator), Print(unary.Operand));

    private Printed Choice(Conditional choice)
    {
        string[] parts = [.. choice.Children.Select(part => Print(part).AtLeast(Precedence.OrElse))];
        return new($"{parts[0]} ? {parts[1]} : {parts[2]}", Precedence.Conditional);
    }

    private Printed Creation(NewArray array)
    {
        IrType element = array.Type;
        string ranks = "";
        while (ElementOf(element, out int rank) is { } inner)
        {
            ranks += ranks.Length == 0 ? $"[{List(array.Sizes)}]" : $"[{new string(',', rank - 1)}]";
            element = inner;
        }
        string head = array.Type is UserType { Symbol: INamedTypeSymbol span }
            ? $"stackalloc {span.TypeArguments[0].Source()}[{List(array.Sizes)}]"
            : $"new {words.Type(element)}{ranks}";
        return new(array.Elements.Count == 0 ? head : $"{head} {Nested([.. array.Elements], 0)}", Precedence.Unary);

        string Nested(List<Expr> elements, int axis)
        {
            if (axis == array.Sizes.Count - 1)
                return $"{{ {List(elements)} }}";
            int rows = (int)((Literal)array.Sizes[axis]).Value!, each = elements.Count / rows;
            IEnumerable<string> nested =
                Enumerable.Range(0, rows).Select(row => Nested(elements.GetRange(row * each, each), axis + 1));
            return $"{{ {string.Join(", ", nested)} }}";
        }

        static IrType? ElementOf(IrType type, out int rank)
        {
            var symbol = (type as UserType)?.Symbol as IArrayTypeSymbol;
            rank = symbol?.Rank ?? 1;
            return symbol is not null ? IrType.Of(symbol.ElementType) : (type as RowsType)?.Row;
        }
    }

    private Printed Source(Opaque opaque)
    {
        Dictionary<Variable, Expr> inputs =
            opaque.Mentioned.Zip(opaque.Inputs).ToDictionary(pair => pair.First, pair => pair.Second);
        return Print(opaque.Source.Substitute(inputs.Find));
    }

    private Printed Spelt(Tokens tokens)
    {
        bool changesContext = tokens.Pieces.Any(piece => piece is "checked" or "unchecked");
        string text = Within(
            changesContext ? null : IsChecked,
            () => string.Concat(tokens.Pieces.Select(piece => piece switch
            {
                IrType type => words.Type(type),
                Tokens nested => Text(nested),
                Expr part when part.Type == IrType.Void => Text(part),
                Expr part => Operand(part),
                _ => (string)piece,
            })));
        return new(text.Trim(), tokens.IsPrimary ? Precedence.Primary : Precedence.Assignment);
    }
}
