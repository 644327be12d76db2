namespace AdGenerator.Model;

/// <summary>The names of the methods that are generated from the body of a method without rules.</summary>
internal sealed record BodyNames(string Method)
{
    public string Gradient => "GradientOf" + Method;

    public string Adjoint => "AdjointOf" + Method;

    public string Tangent => "TangentOf" + Method;

    public string Hessian => "CurvatureOf" + Method;

    public string Primal => "PrimalOf" + Method;

    public string Sweeps => "SweepsOf" + Method;

    public string Forward => "ForwardSweepOf" + Method;

    public string Reverse => "ReverseSweepOf" + Method;

    public string FlatCall => "FlatCallOf" + Method;

    public IEnumerable<string> All => [Gradient, Adjoint, Tangent, Hessian, Primal, Sweeps, Forward, Reverse, FlatCall];
}
