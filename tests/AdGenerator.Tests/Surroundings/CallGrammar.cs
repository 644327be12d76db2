namespace AdGenerator.Tests.Surroundings;

/// <summary>Calls, and the helpers and lambdas that a program writes for itself.</summary>
internal static class CallGrammar
{
    public static readonly Feature[] Features =
    [
        new("named and optional arguments", """
            Int             Calls.Digits(low: @Int, high: @Int)
            Int             Calls.Digits(@Int, middle: @Int)
            Int*2           Log.Int(@Int)
            Int             @IntTarget++
            Int             Calls.Total(@Int, @Int)
            Int             Calls.LengthOfCaller()
            IntTarget       w[column: @Bit, row: @Bit]
            IntTarget       w[row: @Bit]
            Active*2        Calls.Blend(second: @Active, first: @Active)
            Active*2        Calls.Blend(shift: @Int, first: @Active, weight: @Real)
            Active          Calls.Blend(@Active)
            Active          Calls.Alternate(@Active, @Active, @Real)
            Active          Math.Atan2(x: 2 + Math.Sin(@Active), y: @Active)
            Statement       Array.Copy(length: 2, destinationArray: @Array, sourceArray: @Array);
            """),

        new("extension methods", """
            Int             @Int.Noted()
            Int*2           @IntPlace.Advance()
            Int             w.Counter.StepInPlace()
            Int             w.Counter.StepOnCopy()
            Real            w.Weights.Cycle(@Int)
            Active*2        @Active.Damped(@Real)
            Active*2        @Array.Cycle(@Int)
            Active          Extensions.Damped(rate: @Real, value: @Active)
            Statement       @ActivePlace.Relax(@Term);
            """),

        new("extension members", """
            Int             w.Drawn
            Int             int.Ticket()
            IntTarget*2     w.Mirror
            Real            w.Weights.Head
            RealTarget      w.Weights.Head
            Active*2        @Active.Squashed
            Active          @Active.Toward(@Active)
            Active          w.Amplify(@Active)
            ActiveTarget    @Array.Head
            """),

        new("conditional calls", """
            Statement*2     Calls.Audit(w, @Int);
            Statement       Calls.Audit(w, @IntTarget++);
            Statement       Calls.Halve(ref @ActivePlace);
            Statement       Calls.Never(@ActiveTarget += @Term);
            Statement       System.Diagnostics.Debug.Assert(@IntTarget++ < 0);
            """),

        new("captured variables", """
            Declaration     int #int = @Int; Func<int, int> #function = $temp => $temp + #int++;
            Declaration     double #real = @Real; Action #action = () => #real *= -0.75;
            Declaration     Func<int, int> #function = $fixedInt => @Captured:Int;
            Declaration     Action #action = () => @Captured:Block;
            Declaration     int #int = 1; var #sequence = Enumerable.Range(0, 3).Select($temp => ($temp + #int) & 3);
            Declaration     var #sequence = Enumerable.Range(0, 3).Where($index => @Captured:Bool);
            Int*5           @function(@Int)
            Int*3           @sequence.Sum()
            Int             Calls.Twice(() => @Captured:Int)
            Statement*3     @action();
            Statement       foreach (int $index in @sequence) @LoopBlock
            """),

        new("queries", """
            Active          @Array.Sum($fixedActive => @Inline:Term)
            Active          @Array.Select($fixedActive => $fixedActive * @Inline:Term).Average()
            Active          w.Slots.Sum($fixedInt => @Inline:Term)
            Active          @Array.Zip(w.Weights, ($fixedActive, $temp) => $temp * @Inline:Term).Sum()
            Declaration     double[] #array = Array.ConvertAll(@Array, $fixedActive => @Inline:Term);
            """),

        new("local functions", """
            Declaration*3   double #localFunction(double $active) {@Inline:Body}
            Active*5        @localFunction(@Term)
            Statement       @localFunction(@Term);
            """),

        new("helpers", """
            Method          static double #arrayHelper(double[] $array, double $active, World w) {@Body}
            Method          static double #refHelper(ref double $activeRef, ref int $intRef, World w) {@Body}
            Method          static double #inHelper(double $active, in int $inInt, in Counter $inCounter, World w) {@Body}
            Method          static double #vecHelper(in Vec $inVec, double $active, World w) {@Body}
            Active*3        @arrayHelper(@Array, @Term, w)
            Active*3        @refHelper(ref @ActivePlace, ref @IntPlace, w)
            Active*3        @inHelper(@Term, @Int, in w.Counter, w)
            Active*3        @vecHelper(@Vec, @Term, w)
            Vec             new Vec(@Term, @Term)
            ActivePlace*3   @activeRef
            IntPlace*3      @intRef
            Int*2           @inInt
            Int*2           @inCounter.Step()
            Active*5        @inVec.Push(@Term)
            """),

        // Its reading alone calls it three times.
        new("a large helper", """
            Method          static double #largeHelper(double[] $array, double $active, int $int, World w) {@LargeBody}
            Statement*2     @sum += Math.Sin(@largeHelper(@Array, @Term, @Int, w));
            """),

        new("recursion", """
            Method          static double #recursion(int n, double[] $array, double $active, World w) \
                                { if (n > 0) $active = Math.Sin(#recursion(n - 1, $array, 0.5 * $active, w));@Body}
            Method          static double #recursion(int n, double[] $array, double $active, World w) \
                                { if (n == 0) return $active; @Block return $active * #recursion(n - 1, $array, $array[n], w); }
            Active*2        Math.Sin(@recursion(@Bit + 1, @Array, @Term, w))
            Active          Calls.Tree(@Array, @Bit + 1, w)
            Active          Calls.Even(@Term, @Index, w)
            Int             Calls.Countdown(@Index, w)
            """),

        new("derivative rules", """
            Term*2          Rules.Soft(@Active)
            Active*2        Rules.Wave(@Active, @Active)
            Active          Rules.Wave(phase: @Active, height: @Active)
            Active          Rules.Harmonic(@Active, @Index)
            Active*2        Rules.Amplified(@Active, w)
            Real            Rules.Soft(@Real)
            Statement       foreach (double $temp in Calls.Spread(@Array)) @sum += Rules.Soft($temp);
            """),
    ];
}
