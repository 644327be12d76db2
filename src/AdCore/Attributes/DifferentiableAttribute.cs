namespace AdGen;

/// <summary>
/// Generates an overload of the method that records one <see cref="Block"/> on the working tape. Each argument names
/// a rule: a method that takes the tagged method's parameters first, and may then take its <c>result</c>.
/// With no first-order rule, the generator differentiates the body.
/// </summary>
/// <param name="derivative">The <see cref="Derivative"/> rule.</param>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class DifferentiableAttribute(string? derivative = null) : Attribute
{
    /// <summary>For a scalar result: returns the partial derivative for each active parameter, as a tuple if there are several.</summary>
    public string? Derivative { get; set; } = derivative;

    /// <summary>Returns a matrix for each active parameter, with a row per output element.</summary>
    public string? Jacobian { get; set; }

    /// <summary>Takes a tangent for each active parameter, and returns the result's tangent.</summary>
    public string? Tangent { get; set; }

    /// <summary>Takes the adjoint of each output, then adds to an accumulator for each active parameter.</summary>
    public string? Adjoint { get; set; }

    /// <summary>Takes the tangents, then what <see cref="Adjoint"/> takes, and adds only the curvature term.</summary>
    public string? Hessian { get; set; }

    /// <summary>For a scalar method: also generates an overload that applies it to each element of a vector, as one block.</summary>
    public bool Elementwise { get; set; }

    /// <summary>For a method without rules: its block keeps the intermediate values, and so need not compute them again for a gradient.</summary>
    public bool KeepIntermediates { get; set; }

    /// <summary>For a method without rules: its sweeps add in the order written and use no vector functions, so they compute the method's values to the last bit.</summary>
    public bool PreserveOrder { get; set; }

    /// <summary>For a method without rules: its sweeps share the rounds of an outer sum among the processor's cores. The result repeats from run to run.</summary>
    public bool Parallel { get; set; }
}
