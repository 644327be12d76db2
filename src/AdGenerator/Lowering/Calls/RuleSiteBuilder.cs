using AdGenerator.Ir;
using AdGenerator.Model;
using AdGenerator.Reading;

namespace AdGenerator.Lowering;

/// <summary>Writes one call of a taped overload on a tape of its own, which the reverse sweep later sweeps.</summary>
internal sealed class RuleSiteBuilder(
    BlockBuilder code, Shapes shapes, Assigner assigner, Loans loans, CallSite call, Signature signature)
{
    private static readonly IrType TapedScalar = new GeneratedType(TypeModel.AdScalar);

    private readonly Variable site = new("site", IrType.Site);

    // The steps inside the site's scope, before and after the call.
    private readonly List<Expr> before = [];
    private readonly List<Expr> after = [];

    /// <summary>The taped outputs.</summary>
    private readonly List<Expr> outputs = [];

    /// <summary>What moves the outputs to where the body expects them.</summary>
    private readonly List<Action> deliveries = [];

    /// <param name="receiver">Null for a static method.</param>
    /// <param name="values">In the order of the parameters.</param>
    /// <param name="written">The arrays that the method may write to.</param>
    /// <param name="mayGoStale">Whether what its rules read may have changed by the time of the reverse sweep.</param>
    public Value Call(Expr? receiver, Value[] values, List<Expr> written, bool mayGoStale)
    {
        IMethodSymbol method = call.Method;
        var returned = new Variable(
            "taped", signature.Result is null ? IrType.Void : new GeneratedType(signature.Result.Type.Overloaded));
        Value result = signature.Result is null ? shapes.Nothing : Take(signature.Result, method.ReturnType, returned);
        Expr[] arguments = [.. signature.Parameters.Zip(values, Pass)];
        string annotate = new Identifiers(
            signature.Parameters.Select(parameter => parameter.Name).Append(method.Name)).New("annotate");
        Expr overload = new OverloadCall(method, receiver, [.. arguments], returned.Type, annotate);
        Expr[] steps =
        [
            .. before,
            signature.Result is null ? overload : new Store(returned, overload),
            .. after,
            Runtime.Differentiate.Of([site, .. outputs])
        ];

        code.Emit(new Assign(
            site, Runtime.NewSite.Of(Ambient.Work, Literal.Text($"{method.ContainingType.Name}.{method.Name}"))));
        code.Emit(new Paired(new Guarded(site, [.. steps]), null, [.. written]));
        code.Emit(new Paired(null, Runtime.PullBack.Run(mayGoStale ? Runtime.Linearized.Of(site) : site)));
        deliveries.ForEach(deliver => deliver());
        return result;
    }

    private Expr Pass(Parameter parameter, Value value)
    {
        if (!parameter.Type.IsActive)
            return parameter.IsOutput ? new Reference(value.Leaves.Single(), parameter.RefKind) : value.Leaves.Single();
        if (value is Flat array)
        {
            loans.Current(array.Cells);
            return (array.Dimensions.Count == 0
                ? Runtime.VectorInput
                : Runtime.MatrixInput).Of([site, .. array.Leaves]);
        }
        Expr given = parameter.IsInput
            ? Runtime.ScalarInput.Of(site, InOwnCell(value.AsNumber(call.At)))
            : Literal.Default(TapedScalar);
        if (!parameter.IsOutput)
            return given;
        var taped = new Variable(parameter.Name + "Taped", TapedScalar);
        before.Add(new Store(taped, given));
        Value output = Take(new ResultType(parameter.Type, "", false, []), shapes.DoubleType, taped);
        deliveries.Add(() => assigner.Assign(value, output, call.At));
        return new Reference(taped, parameter.RefKind);
    }

    /// <summary>Variables for what the taped overload gives.</summary>
    private Value Take(ResultType part, ITypeSymbol type, Expr taped)
    {
        if (part.Elements.Count > 0)
            return new Aggregate(
                type,
                [
                    .. part.Elements.Zip(
                        type.Fields(), (element, field) => Take(element, field.Type, Member(taped, element.Member)))
                ]);
        Value value = shapes.Declare("output", type, part.Type.IsActive, call.At.Syntax);
        if (value is Plain plain)
        {
            after.Add(new Store(plain.Expr, taped));
            return value;
        }
        if (value is Flat { Dimensions: [var rows, var columns] })
            after.AddRange(
                [new Store(rows, Runtime.RowCount.Of(taped)), new Store(columns, Runtime.ColumnCount.Of(taped))]);
        Expr cells = Runtime.SiteOutput.Of(site, Literal.Of(outputs.Count));
        outputs.Add(value is Real ? Runtime.VectorOf.Of(taped) : taped);
        deliveries.Add(() =>
            code.Emit(new Assign(
                value.Leaves.First(), value is Real ? new Element(code.Hold(cells, "cell"), Literal.Of(0)) : cells)));
        return value;
    }

    private static Intrinsic Member(Expr tuple, string name) =>
        new Routine(Host.Instance, Identifiers.Escape(name), IrType.Unnamed) { Form = Form.Property }.Of(tuple);

    private Expr InOwnCell(Expr number)
    {
        Expr cell = code.Hold(Runtime.Allocate.Of(Ambient.Work, Literal.Of(1)), "cell");
        code.Emit(new Assign(new Element(cell, Literal.Of(0)), number));
        return cell;
    }
}
