namespace AdGen;

/// <summary>What <see cref="RuleChecker"/> found.</summary>
public sealed class RuleReport
{
    internal RuleReport(IReadOnlyList<RuleProblem> problems) => Problems = problems;

    /// <summary>One entry for each rule and parameter that is wrong.</summary>
    public IReadOnlyList<RuleProblem> Problems { get; }

    /// <summary>Whether there are no problems.</summary>
    public bool Passed => Problems.Count == 0;

    /// <summary>The problems, one to a line.</summary>
    public override string ToString() => Passed ? "All rules agree with finite differences and with each other." : string.Join('\n', Problems);
}

/// <summary>One derivative that is wrong.</summary>
public sealed class RuleProblem
{
    private readonly string message;

    internal RuleProblem(string method, string rule, string parameter, string message) =>
        (Method, Rule, Parameter, this.message) = (method, rule, parameter, message);

    /// <summary>The tagged method with its type, or the name of a hand-written block.</summary>
    public string Method { get; }

    /// <summary>The form of the rule: Derivative, Jacobian, Tangent, Adjoint or Hessian.</summary>
    public string Rule { get; }

    /// <summary>The parameter whose derivative is wrong.</summary>
    public string Parameter { get; }

    /// <summary>The problem in a sentence, with the numbers that differ.</summary>
    public override string ToString() => message;
}
