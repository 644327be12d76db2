namespace AdGenerator.Tests.Surroundings;

/// <summary>The productions that every program has. <see cref="Production"/> explains the notation.</summary>
/// <remarks>
/// <para>All the grammar keeps to these conventions.</para>
/// <para>
/// An expression is primary or in parentheses. Arrays of numbers have four elements, an Index is 0 to 3, and a Bit is 0
/// or 1. A Real is a plain double and an Active may be an active one. A Target can be assigned, a Place can also be
/// referred to, and a Cell is a Place on the heap, so that any reference may be moved to it.
/// </para>
/// <para>
/// Finite differences need tame functions. So a Term is a bounded Active, only Terms are stored, and nothing reads a
/// sum but the result. Each decision that depends on an active value carries the <see cref="TestProgram.BranchMark"/>.
/// </para>
/// </remarks>
internal static class CoreGrammar
{
    public static readonly Feature Feature = new("core", """
        Declaration     int #int = @Int;
        Declaration     double #active = @Term;
        Declaration     double #real = @Real;

        Statement*4     @sum += @Real * @Active;
        Statement       @sum = 0.5 * @sum + @Active;
        Statement*2     @ActiveTarget = @Term;
        Statement       @ActiveTarget += @Term;
        Statement       @IntTarget = @Int;
        Statement       @RealTarget = @Real;
        Statement       int #int = @Int;
        Statement       double #active = @Term;
        Statement       if (@Bool) @Block
        Statement       if (@Bool) @Block else @Block
        Statement*5     for (int $index = 0; $index < 4; $index++) @LoopBlock
        Statement*2     if (@Bool) @jump;

        Active*3        @ActiveTarget
        Active*2        @array[@Index]
        Active*2        @array[@index]
        Active          @array[2]
        Active*2        @active
        Active*2        @fixedActive
        Active          @Real
        Active          @Term
        Active          (@Active + @Active)
        Active          (@Active * @Term)
        Active          (@Bool ? @Active : @Active)
        Term            Math.Sin(@Active)
        Term            Math.Tanh(@Active)
        Term            (@Real * Math.Cos(@Active))
        ActiveTarget*3  @ActivePlace
        ActivePlace*2   @active
        ActivePlace*2   @ActiveCell
        ActiveCell*2    @Array[@Index]
        Array*3         @array

        Int             1
        Int             2
        Int*2           @int
        Int*2           @index
        Int*2           @fixedInt
        Int*3           @IntTarget
        Int             (@Int + @Int)
        Int             (@Bool ? @Int : @Int)
        IntTarget*3     @IntPlace
        IntPlace*3      @int
        IntPlace*2      @IntCell
        IntCell         w.Count
        Index           0
        Index           1
        Index           3
        Index*6         @index
        Index*5         (@Int & 3)
        Bit             0
        Bit             1
        Bit*3           (@Int & 1)

        Real            0.75
        Real            (-1.25)
        Real*3          @RealTarget
        Real*2          (@Int % 3 * 0.5 + 0.25)
        Real            Math.Cos(@Real + @Real)
        RealTarget*3    @RealPlace
        RealPlace*3     @real
        RealPlace*2     @RealCell
        RealCell        w.Gain

        Bool            (w.Count > 1)
        Bool            (@int < 2)
        Bool*2          (@index == 1)
        Bool            /*branch*/(@active < 0.29)
        Bool*2          (@Int % 2 == 0)
        Bool            (@Int < @Int)
        Bool*2          /*branch*/(@Active > 0.37)
        Bool            (@Bool && @Bool)
        Bool            (!@Bool || @Bool)
        """);
}
