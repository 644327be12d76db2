namespace AdGenerator.Ir;

/// <summary>What it would mean to evaluate something again, from harmless to not.</summary>
internal enum Purity
{
    Pure,

    /// <summary>It reads plain memory, and repeats if nothing has written to any since.</summary>
    ReadsHeap,

    /// <summary>It may read plain memory, and is costly or makes something new.</summary>
    Once,

    /// <summary>It may read and write all plain memory. It is never repeated, moved, merged or dropped.</summary>
    Effects,
}

/// <summary>What evaluating something may throw.</summary>
[Flags]
internal enum Hazards
{
    None = 0,

    /// <summary>A null reference, or an index out of range.</summary>
    Access = 1,

    /// <summary>An overflow, or a division of integers by zero.</summary>
    Arithmetic = 2,
    Anything = 7,
}

/// <summary>An expression. Two are equal if they are written alike, with the same variables.</summary>
internal abstract record Expr(IrType Type)
{
    public Kind Kind => Type.Kind;

    public virtual IReadOnlyList<Expr> Children => [];

    /// <summary>That of this node alone. A node that does not say is taken to do anything.</summary>
    public virtual Purity OwnPurity => Purity.Effects;

    /// <summary>Those of this node alone.</summary>
    public virtual Hazards OwnHazards => Hazards.Anything;

    /// <summary>The variables that this node alone may assign.</summary>
    public virtual IEnumerable<Variable> OwnWrites => [];

    /// <summary>Whether a derivative flows through it.</summary>
    public virtual bool IsVaried => false;

    /// <summary>It and all that it is built from.</summary>
    public List<Expr> All
    {
        get
        {
            List<Expr> all = [];
            AddTo(all);
            return all;
        }
    }

    public IEnumerable<Variable> Variables => All.OfType<Read>().Select(read => read.Variable);

    public IEnumerable<Variable> Writes => All.SelectMany(part => part.OwnWrites);

    public Purity Impurity =>
        Children.Aggregate(OwnPurity, (worst, child) => child.Impurity is var own && own > worst ? own : worst);

    public Hazards Hazards => Children.Aggregate(OwnHazards, (all, child) => all | child.Hazards);

    public bool CanThrow => Hazards != Hazards.None;

    /// <summary>Whether it can be evaluated again, as long as nothing has written to what it reads.</summary>
    public bool IsRepeatable => Impurity <= Purity.ReadsHeap;

    /// <summary>Whether it has the same value wherever it stands.</summary>
    public virtual bool IsConstant => false;

    public bool ReadsElements => this is Element || Children.Any(child => child.ReadsElements);

    public static implicit operator Expr(Variable variable) => new Read(variable);

    /// <summary>Whether both give the same value when nothing comes between them.</summary>
    public bool IsSameAs(Expr other) => Equals(other) && IsRepeatable;

    public bool Is(Variable variable) => this is Read read && read.Variable == variable;

    public bool Mentions(Variable variable) => Is(variable) || Children.Any(child => child.Mentions(variable));

    public virtual Expr MapChildren(Func<Expr, Expr> map) => this;

    public Expr Substitute(Func<Variable, Expr?> replace) =>
        this is Read read ? replace(read.Variable) ?? this : MapChildren(child => child.Substitute(replace));

    public Expr Substitute(Variable variable, Expr replacement) =>
        Substitute(other => other == variable ? replacement : null);

    public void AddTo(List<Expr> all)
    {
        all.Add(this);
        IReadOnlyList<Expr> children = Children;
        for (int i = 0; i < children.Count; i++)
            children[i].AddTo(all);
    }
}

/// <summary>A node that only computes: by itself it reads no memory, and throws nothing.</summary>
internal abstract record Computation(IrType Type) : Expr(Type)
{
    public override Purity OwnPurity => Purity.Pure;

    public override Hazards OwnHazards => Hazards.None;
}

internal sealed record Read(Variable Variable) : Computation(Variable.Type)
{
    public override Purity OwnPurity => Variable.IsVolatile ? Purity.ReadsHeap : Purity.Pure;

    public override bool IsVaried => Kind == Kind.Real;
}

/// <summary>A name that the function around the statements declares, and that no stage keeps track of.</summary>
/// <param name="Name">The name.</param>
/// <param name="Type">Its type.</param>
/// <param name="IsExact">False if the printer is to make the name distinct.</param>
internal sealed record Ambient(string Name, IrType Type, bool IsExact = true) : Computation(Type)
{
    public static readonly Ambient Work = new("work", IrType.Workspace, IsExact: false);

    /// <summary>What pushes and pops go to: the workspace's stack or, in an inner loop, its top.</summary>
    public static readonly Ambient Saved = new("saved", IrType.SavedValues, IsExact: false);

    /// <summary>The whole stack, as an inner loop takes it.</summary>
    public static readonly Ambient Stack = new("stack", IrType.SavedValues, IsExact: false);

    /// <summary>The top of the stack in vector lanes.</summary>
    public static readonly Ambient Top = new("top", IrType.SavedRun, IsExact: false);

    /// <summary>The current round of a summing loop.</summary>
    public static readonly Ambient Round = new("round", IrType.SumRound, IsExact: false);

    /// <summary>The values and derivatives of a call of a rule.</summary>
    public static readonly Ambient Ports = new("ports", IrType.Unnamed);
}
