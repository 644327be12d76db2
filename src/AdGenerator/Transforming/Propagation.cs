using AdGenerator.Ir;

namespace AdGenerator.Transforming;

/// <summary>How an adjoint is multiplied by a slope.</summary>
/// <param name="Guard">The method that lets zero win over an infinity, or null if the operator will do.</param>
internal sealed record ChainRule(Routine? Guard)
{
    public Expr Times(Expr weight, Expr slope) =>
        Guard is null || IsOrdinary(slope)
            ? new Arithmetic(Operator.Multiply, weight, slope)
            : new ChainProduct(Guard, weight, slope);

    private static bool IsOrdinary(Expr slope) => slope switch
    {
        Lift { Operand: Literal { Value: double number } } =>
            number != 0 && !double.IsInfinity(number) && !double.IsNaN(number),
        Arithmetic { Operator: Operator.Divide } quotient => quotient.Left == Lift.One && IsOrdinary(quotient.Right),
        _ => false,
    };
}

/// <summary>Passes the adjoint of one expression on to its operands.</summary>
/// <param name="activity">Tells which operands have a derivative.</param>
/// <param name="chain">How to multiply.</param>
/// <param name="forward">Provides the values that the slopes need.</param>
/// <param name="adjointOf">Gives the adjoint of a variable or an element.</param>
/// <param name="steps">Gets the statements.</param>
internal sealed class Propagation(
    Activity activity, ChainRule chain, ForwardBlock forward, Func<Expr, Expr> adjointOf, List<Statement> steps)
{
    /// <param name="value">The expression.</param>
    /// <param name="weight">Its adjoint.</param>
    /// <param name="isNegated">Whether the adjoint is minus that.</param>
    /// <param name="result">A variable that holds the value, if there is one. The slope of a quotient needs it.</param>
    public void Run(Expr value, Expr weight, bool isNegated, Variable? result = null)
    {
        if (!activity.IsVaried(value))
            return;
        if (weight is not Read && UsesWeightTwice(value))
            weight = Named(weight);
        switch (value)
        {
            case Negate negation:
                Run(negation.Operand, weight, !isNegated);
                break;
            case Arithmetic { IsSum: true } sum:
                Run(sum.Left, weight, isNegated);
                Run(sum.Right, weight, isNegated != (sum.Operator == Operator.Subtract));
                break;
            case Arithmetic { Operator: Operator.Multiply } product:
                Product(product, weight, isNegated);
                break;
            case Arithmetic quotient:
                Quotient(quotient, weight, isNegated, result);
                break;
            case Call call:
                foreach (Partial partial in call.Partials.Where(partial => activity.IsVaried(partial.Operand)))
                    Run(partial.Operand, chain.Times(weight, SlopeInReverse(partial.Slope)), isNegated);
                break;
            default:
                Expr adjoint = adjointOf(value);
                steps.Add(
                    new Assign(adjoint, new Arithmetic(isNegated ? Operator.Subtract : Operator.Add, adjoint, weight)));
                break;
        }
    }

    private bool UsesWeightTwice(Expr value) =>
        value is Call { Partials.Count: > 1 } || (value is Arithmetic && value.Children.All(activity.IsVaried));

    private void Product(Arithmetic product, Expr weight, bool isNegated)
    {
        if (product.Left.IsSameAs(product.Right))
        {
            Expr half = Named(chain.Times(weight, forward.Need(product.Left)));
            Run(product.Left, half.Plus(half), isNegated);
            return;
        }
        if (activity.IsVaried(product.Left))
            Run(product.Left, chain.Times(weight, forward.Need(product.Right)), isNegated);
        if (activity.IsVaried(product.Right))
            Run(product.Right, chain.Times(weight, forward.Need(product.Left)), isNegated);
    }

    private void Quotient(Arithmetic quotient, Expr weight, bool isNegated, Variable? result)
    {
        Expr scaled = chain.Times(weight, forward.Need(quotient.Right).Reciprocal());
        if (UsesWeightTwice(quotient))
            scaled = Named(scaled);
        Run(quotient.Left, scaled, isNegated);
        if (activity.IsVaried(quotient.Right))
            Run(quotient.Right, chain.Times(scaled, result is null ? forward.Need(quotient) : result), !isNegated);
    }

    /// <summary>
    /// A formula is worked out in the reverse sweep. Anything else, such as a call of a rule, is stored.
    /// </summary>
    private Expr SlopeInReverse(Expr slope) =>
        slope is Intrinsic { IsRepeatable: true } ? slope.MapChildren(forward.Need) : forward.Need(slope, "slope");

    private Expr Named(Expr weight)
    {
        var named = Variable.Adjoint("weight");
        steps.Add(new Assign(named, weight));
        return named;
    }
}
