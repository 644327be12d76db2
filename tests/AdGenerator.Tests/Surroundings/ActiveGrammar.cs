namespace AdGenerator.Tests.Surroundings;

/// <summary>The places that docs/bodies.md lets an active value be in.</summary>
internal static class ActiveGrammar
{
    private const string Structs = """
        Declaration*3   Vec #vec = @Vec;
        VecPlace*3      @vec
        Vec*5           @VecPlace
        Vec*2           new Vec(@Term, @Term)
        Vec             new Vec { Y = @Term, X = @Term }
        Vec             (@Vec with { Y = @Term })
        Vec             ((@Vec + @Vec) * 0.5)
        Vec             (@Bool ? @Vec : @Vec)
        Active*4        @Vec.Push(@Term)
        Active          @Vec.Product
        Active          @Vec.X
        ActivePlace*2   @VecPlace.X
        ActivePlace     @VecPlace.Y
        ActiveTarget    @VecPlace.First
        ActiveTarget    @VecPlace[@Bit]
        Statement       @VecPlace = @Vec;
        Statement       @VecPlace += new Vec(@Term, 0.25);
        Statement*2     @Vec.Push(@Term);
        """;

    public static readonly Feature[] Features =
    [
        new("active structs", Structs + """

            Declaration*2   Vec[] #vecs = [@Vec, @Vec];
            Declaration     (Vec Vec, double Mass) #vecTuple = (@Vec, @Term);
            Declaration     ref Vec #vecRef = ref @VecPlace;
            VecPlace*3      @vecs[@Bit]
            VecPlace*3      @vecTuple.Vec
            VecPlace*3      @vecRef
            ActiveCell      @vecs[@Bit].Y
            ActivePlace*3   @vecTuple.Mass
            Statement       (@ActiveTarget, @ActiveTarget) = @Vec;
            """),

        new("read-only active structs", Structs + """

            Declaration*3   Body #body = new Body(@Vec, @Vec);
            Declaration*3   Vec[] #vecs = { @Vec, default };
            Declaration*2   ref readonly Vec #inVec = ref @VecPlace;
            VecPlace*3      @body.Position
            VecPlace        @vecs[@Bit]
            Vec*3           @body.Anchor
            Vec*3           @inVec
            Vec*6           @fixedVec
            Vec             ((ReadOnlySpan<Vec>)@vecs)[@Bit]
            Active          Vec.PushCopy(@Vec, @Term)
            Active          Vec.ReadAround(in @VecPlace, ref @VecPlace)
            Active*2        @body.Peek(@Term)
            Statement*2     foreach (Vec $fixedVec in @vecs) @LoopBlock
            Statement*2     foreach (Vec $fixedVec in @vecs) { @sum += $fixedVec.Push(@Term) * $fixedVec.X; @Block }
            """),

        new("tuples and records", """
            Declaration*2   (double A, double B) #pair = @Pair;
            Declaration*2   Point #point = @Point;
            Pair*2          @pair
            Pair            (@Term, @Term)
            Pair            Calls.Polar(@Active)
            Point*3         @point
            Point           new Point(@Term, @Term)
            Point           new Point(Y: @Term, X: @Term)
            Point           (@Point with { Y = @Term, X = @Term })
            ActivePlace*2   @pair.A
            ActivePlace     @pair.Item2
            Active*2        @Point.X
            Active          @Point.Dot(@Point)
            Bool            /*branch*/(@Point is { X: > 0.21 } or (_, < -0.13))
            Statement       @pair = @Pair;
            Statement       @point = @Point;
            Statement       var (#active1, #active2) = @Point;
            Statement       (@ActiveTarget, @ActiveTarget) = @Pair;
            """),

        new("null records", """
            Declaration*4   Point #maybePoint = @Bool ? null : new Point(@Term, @Term);
            Active*2        (@maybePoint is { } $temp ? $temp.Y : @Active)
            Active*2        (@maybePoint is (var $temp1, var $temp2) ? $temp1 * $temp2 : @Active)
            Bool*2          (@maybePoint is not null)
            Bool            /*branch*/(@maybePoint is { X: < 0.43 })
            Statement       @maybePoint = null;
            Statement       @maybePoint = new Point(@Term, 0.5);
            """),

        new("active arrays", """
            Declaration*2   double[] #array = [@Term, 0.5, @Term, -0.25];
            Declaration     double[] #array = @Array;
            Declaration     double[] #array = (double[])@Array.Clone();
            Declaration     double[,] #matrix = { { @Term, 0.5 }, { -0.75, @Term } };
            Declaration     double[][] #rows = [@Array, new double[4]];
            Declaration     Span<double> #span = @Array;
            Declaration     Span<double> #span = stackalloc double[] { @Term, 0.25, 0.5, @Term };
            Array           (@Bool ? @Array : @Array)
            Array*2         @rows[@Bit]
            ActiveCell      @Array[^(@Index + 1)]
            ActiveCell*6    @matrix[@Bit, @Bit]
            ActivePlace*2   @span[@Index]
            ActivePlace     @span.Slice(@Bit, 2)[@Bit]
            Statement       (@array1, @array2) = (@array2, @array1);
            Statement       @rows[@Bit] = @Array;
            Statement       Array.Copy(@Array, @Bit, @Array, @Bit, 3);
            Statement       @Array.AsSpan(@Index).Fill(@Term);
            Statement       foreach (double $fixedActive in @Array) @LoopBlock
            """),

        new("views of active or plain arrays", """
            Declaration*4   double[] #view = @Bool ? new[] { @Term, 0.5, @Term, 0.25 } : w.Weights;
            Active*5        @view[@Index]
            RealCell*3      w.Weights[@Index]
            Statement       Cells.Decay(w.Weights);
            """),

        new("active references", """
            Declaration*4   ref double #activeRef = ref @ActivePlace;
            Statement       ref double #activeRef = ref @ActivePlace;
            ActivePlace*4   @activeRef
            Active*2        Cells.Exchange(ref @ActivePlace, @Term)
            Statement       Cells.Rotate(ref @ActivePlace, ref @ActivePlace);
            Statement       Cells.Split(@Active, out @ActivePlace, out double #active);
            Statement       foreach (ref double $temp in @Array.AsSpan()) $temp = Math.Sin($temp + @Active);
            """),

        new("active references that are moved or returned", """
            Declaration*3   ref double #activeRef = ref @ActivePlace;
            ActivePlace*4   @activeRef
            ActiveCell      Cells.At(@Array, @Int)
            Statement*3     @activeRef = ref @ActiveCell;
            """),

        new("deconstruction", """
            Declaration     var (#int, #real) = w.Entry;
            Declaration     (int #int, double #active) = (@Int, @Term);
            Statement       var (#int, #real) = new KeyValuePair<int, double>(@Int, @Real);
            Statement       var (#int1, #int2) = w;
            Statement       var (_, #int1, #int2) = new DateOnly(2020, 3, 1 + @Index);
            Statement       (@IntTarget, @IntTarget) = w;
            Statement       (@IntTarget, @RealTarget) = w.Entry;
            Statement       (@IntTarget, @ActiveTarget) = (@Int, @Term);
            Statement       (@ActiveTarget, (@IntTarget, _)) = (@Term, w);
            Statement       (@ActiveTarget, @ActiveTarget) = (@ActiveTarget, @ActiveTarget);
            Statement       foreach (var ($index, $temp) in w.Map) { @sum += $temp * @Active; @Block }
            Statement       foreach (var ($fixedInt, $index) in new[] { (@Int, 2), (1, @Index) }) @LoopBlock
            """),
    ];
}
