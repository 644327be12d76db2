namespace AdGenerator.Tests.Surroundings;

/// <summary>State that has no derivative, and the ways to read and change it.</summary>
internal static class PlainGrammar
{
    private const string Increments = """
        Int*3           @IntTarget++
        Int             (--@IntTarget)
        Int             (@IntTarget += @Int)
        Int             (@IntTarget = @Int)
        Index*4         (@IntTarget++ & 3)
        Real            (@RealTarget *= -0.75)
        Active          (@ActiveTarget = @Term)
        Active          (@ActiveTarget -= @Term)
        Active          Math.Sin(@ActiveTarget++)
        Statement       @IntTarget++;
        Statement       @IntTarget ^= @Int;
        Statement       @IntTarget -= @Int;
        Statement       @RealTarget += Math.Cos(@Real);
        Statement       @ActiveTarget *= Math.Cos(@Active);
        Statement       @ActiveTarget /= 2 + Math.Sin(@Active);
        Statement       --@ActiveTarget;
        """;

    public static readonly Feature[] Features =
    [
        new("increments", Increments),

        new("compound assignments", Increments + """

            IntCell         w.Slots[@Index]
            IntTarget       w[@Index]
            IntTarget       w.Window[@Index]
            IntTarget       w.Small
            RealTarget      w.Level
            Statement       w.Clock += @Real;
            Statement       w.Clock++;
            Real            Math.Cos(w.Clock.Time)
            """),

        new("logged calls", """
            Int*4           Log.Int(@Int)
            Index*4         Log.Int(@Index)
            Real*2          Log.Real(@Real)
            Bool*2          Log.Bool(@Bool)
            Int             w.Random.Next(5)
            Real            w.Random.NextDouble()
            Int             /*branch*/((int)(2.5 * Math.Sin(@Active) + 2.3))
            Statement       Log.Int(@Int);
            Statement       _ = @Active;
            """),

        new("properties and indexers", """
            Int*2           w.Next
            Real*2          w.Fading
            IntTarget*2     w.Logged
            IntTarget*2     w[@Index]
            IntTarget       w.Self.Logged
            IntTarget       w.Window[@Index]
            IntTarget       w.Items[@Index]
            IntTarget       w.Items[^(@Index + 1)]
            IntTarget       w.Small
            IntCell         World.Ticks
            IntCell         w.Self.Count
            RealTarget*2    w.Level
            RealTarget      w.Map[@Index]
            RealCell        World.Drift
            Active*2        w.Weigh(@Active)
            """),

        new("interfaces and virtual members", """
            Declaration*2   Dial #dial = @Bool ? new Dial() : new RestlessDial();
            Dial*2          @dial
            Dial            w.Dial
            Source          w.Source
            Source          ((ISource)w.Counter)
            Int*2           @Source.Next
            Int             @Dial.Turn(@Int)
            IntTarget*2     @Source[@Index]
            RealTarget*3    @Dial.Setting
            Statement       @Dial.Disturb(w.Weights);
            Statement       w.Changed += w.Fade;
            Statement       w.Notify();
            RealCell        w.Weights[@Index]
            """),

        new("plain structs", """
            Declaration*2   Counter #counter = @Counter;
            Declaration     Counter[] #counters = [@Counter, default];
            Declaration     (Counter Counter, int Tag) #plainTuple = (@Counter, @Int);
            Declaration     ref Counter #counterRef = ref @CounterPlace;
            Declaration     ref readonly Counter #inCounter = ref @CounterPlace;
            CounterPlace*3  @counter
            CounterPlace*3  @counterRef
            CounterPlace*3  @counters[@Bit]
            CounterPlace*3  @plainTuple.Counter
            CounterPlace    w.Counter
            CounterPlace    w.Counters[@Bit]
            CounterPlace    w.Tuple.Counter
            Counter*5       @CounterPlace
            Counter*3       @inCounter
            Counter         w.Frozen
            Counter         w.Copied
            Counter         new Counter(@Int)
            Counter         (@Bool ? @Counter : @Counter)
            Int*3           @Counter.Step()
            Int             @Counter.Next
            Int             @Counter.Count
            Int             Counter.StepCopy(@Counter)
            IntPlace*2      @CounterPlace.Count
            IntPlace        @plainTuple.Tag
            IntTarget       @CounterPlace[@Index]
            Active*4        @Counter.Weigh(@Active)
            Statement       @CounterPlace = @Counter;
            Statement       @Counter.Step();
            Statement       @CounterPlace++;
            """),

        new("plain arrays", """
            Declaration*2   int[] #ints = [@Int, 3, 0, @Int];
            Declaration*2   double[] #reals = { 0.5, @Real, -0.25, 1.5 };
            Declaration     double[] #reals = @Reals;
            Declaration     int[,] #grid = { { 1, @Int }, { 2, 0 } };
            Declaration     Span<double> #realSpan = @Reals;
            Ints*2          @ints
            Ints            w.Slots
            Reals*3         @reals
            Reals           w.Weights
            Reals           w.Rows[@Bit]
            Reals           World.Table
            IntCell*3       @Ints[@Index]
            IntCell*6       @grid[@Bit, @Bit]
            RealCell*4      @Reals[@Index]
            RealPlace*2     @realSpan[@Index]
            Real*4          @Reals[@Index]
            Statement       @reals = @Reals;
            Statement       w.SwapRows();
            Statement       Cells.Decay(@Reals);
            Statement       Array.Reverse(@Reals);
            Statement       Array.Sort(@Ints);
            Statement       @Reals.AsSpan(1).Fill(@Real);
            Statement       Array.Copy(@Reals, 0, @Reals, 1, 3);
            Statement       foreach (int $fixedInt in @Ints) @LoopBlock
            Statement*2     for (int $index = 0; $index < 4; $index++) { @sum += @Reals[$index] * @array[$index]; @Block }
            """),

        new("plain references", """
            Declaration*2   ref int #intRef = ref @IntPlace;
            Declaration*2   ref double #realRef = ref @RealPlace;
            Declaration     ref readonly int #inInt = ref @IntPlace;
            Declaration     ref int #intRef = ref (@Plain:Bool ? ref @Plain:IntPlace : ref @Plain:IntPlace);
            Statement       ref double #realRef = ref @RealPlace;
            IntPlace*5      @intRef
            IntPlace        Cells.Larger(ref @IntPlace, ref @IntPlace)
            IntCell         w.Slots[@Index]
            IntCell         w.Cursor
            RealPlace*5     @realRef
            RealCell        w.Weights[@Index]
            RealCell        Cells.At(w.Weights, @Int)
            Int*2           @inInt
            Int             Cells.Bump(ref @IntPlace)
            Int             Cells.ReadAround(in @IntPlace, ref @IntPlace)
            Statement*2     @intRef = ref @IntCell;
            Statement*2     @realRef = ref @RealCell;
            Statement       Cells.Take(w, out @IntPlace);
            Statement       foreach (ref double $temp in w.Weights.AsSpan()) { $temp *= 0.75; @sum += $temp * @Active; }
            """),

        new("nullable values", """
            Declaration*2   int? #maybeInt = @MaybeInt;
            Declaration*2   double? #maybeReal = @Bool ? null : @Real;
            MaybeInt*3      @maybeInt
            MaybeInt        w.Maybe
            MaybeInt        (@Bool ? default(int?) : @Int)
            MaybeInt        (@Plain:MaybeInt + @Plain:Int)
            MaybeInt        (@Plain:MaybeWorld?.Next)
            MaybeInt        (@Plain:MaybeWorld?[@Plain:Index])
            MaybeWorld      w.Sometimes
            MaybeWorld      (@Bool ? w : null)
            Int*2           (@Plain:MaybeInt ?? @Plain:Int)
            Int             (@maybeInt ??= @Plain:Int)
            Int             (@MaybeInt is int $temp ? $temp : @Int)
            Real*2          (@maybeReal ?? @Plain:Real)
            Bool            @MaybeInt.HasValue
            Bool            (@Plain:MaybeInt > @Plain:Int)
            Bool            (@MaybeWorld is null)
            Active*2        (@maybeReal is { } $temp ? $temp * @Active : @Active)
            Active          Calls.Scale(@Active)
            Active          Calls.Scale(@Active, @maybeReal)
            Statement       @maybeInt = @MaybeInt;
            Statement       @maybeInt++;
            Statement       @Plain:MaybeWorld?.Logged = @Plain:Int;
            Statement       if (@MaybeInt is { } $fixedInt) @Block
            """),

        new("checked arithmetic", """
            Int*2           unchecked(@IntTarget * 1_500_000_001 + @Int)
            Int             checked(@IntTarget * 500_000_001)
            Int             (@IntTarget * 700_000_001)
            Int             ((int)(byte)(@IntTarget - 1))
            Int             checked(@Int + @IntTarget)
            Statement*2     checked @Block
            Statement       unchecked @Block
            Statement       checked { @IntTarget += 2_147_483_644; }
            """),
    ];
}
