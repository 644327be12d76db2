namespace AdGenerator.Tests.Surroundings;

/// <summary>Loops, branches and exceptions. No loop can run for ever, as nothing may write to its counter.</summary>
internal static class ControlGrammar
{
    public static readonly Feature[] Features =
    [
        new("loops", """
            Statement       for (int $index = 0; $index < @Index; $index++) @LoopBlock
            Statement       for (int $index = @Index; $index >= 0; $index--, @IntTarget++) @LoopBlock
            Statement       int $fixedInt = 0; while ($fixedInt++ < 3 && @Bool) @LoopBlock
            Statement       int $fixedInt = 0; do @LoopBlock while (@Bool && ++$fixedInt < 3);
            Statement       for (int $index = 0; $index < 4; $index++) { @sum += Cells.Peek(in $index) * @Active; @int++; }
            Statement       if (@Bool) @return @sum + @Active;
            """),

        // These have enough rounds for the sweeps to take them eight at a time.
        new("long loops", """
            Statement       double[] $temp = Calls.Spread(@Array); \
                                for (int $temp1 = 0; $temp1 < 20; $temp1++) @sum += @Real * $temp[$temp1];
            Statement       foreach (double $fixedActive in Calls.Spread(@Array)) @sum += 0.1 * $fixedActive * @Inline:Term;
            Statement       for (int $fixedInt = 0; $fixedInt < 18; $fixedInt++) @sum += 0.1 * @Inline:Active;
            Statement       for (int $temp = 0; $temp < 18; $temp++) \
                                for (int $index = 0; $index < 4; $index++) @sum += 0.1 * @Inline:Term;
            """),

        new("iterators", """
            Declaration     IEnumerable<int> #sequence = w.Boosted(@Index);
            Sequence*2      @sequence
            Sequence*2      w.Boosted(@Index)
            Sequence        w.Counting()
            Sequence        @Sequence.Take(2)
            Int             @Sequence.FirstOrDefault()
            Statement*2     foreach (int $index in @Sequence) @LoopBlock
            Statement*2     foreach (int $index in @Sequence) { @sum += w.Gain * @array[$index]; if (@Bool) break; @Block }
            Statement       foreach (int $index in @Sequence) { @Block if (@Bool) @return @sum + w.Gain * @Active; }
            Statement       foreach (double[] $temp in w.ReusedRow()) @sum += $temp[@Bit] * @Active;
            """),

        new("pattern enumerators", """
            Statement       foreach (int $index in new UpTo(@Index)) @LoopBlock
            Statement       foreach (int $index in new Lease(w)) @LoopBlock
            Statement       foreach (int $index in new Lease(w)) { @sum += w.Gain * @array[$index]; if (@Bool) break; }
            Statement       foreach (int $index in 1..(@Index + 1)) @LoopBlock
            Statement       foreach (long $temp in new UpTo(2)) @sum += $temp * @Active;
            """),

        // A Selector is never a constant, which would leave nothing to decide.
        new("switches", """
            Selector*2      @index
            Selector        @IntTarget
            Selector*2      (@Int - @IntTarget)
            Statement       switch (@Selector & 3) { case 0: @Block break; case 1: case 2: @Block break; }
            Statement       switch (@Selector & 3) { default: @Block break; case 2: @Block break; }
            Statement       switch (@Selector) { case 1: default: @Block break; case > 0 when @Bool: @Block break; }
            Statement       switch (@Int, @Bool) { case (> 1, true): @Block break; case (var $temp, false) when $temp < 2: break; }
            Statement       switch ((DayOfWeek)@Selector) { case DayOfWeek.Monday or DayOfWeek.Sunday: @Block break; }
            Int             (@Selector switch { 0 => @Int, < 3 when @Bool => @Int, _ => 2 })
            Active*2        (@Selector switch { 0 or 3 => @Active, 1 when @Bool => @Active, _ => @Active })
            """),

        new("patterns", """
            Object          w.Boxes[@Index]
            Object          ((object)@Int)
            Bool            (@IntTarget is > 0 and not 2)
            Bool            (@Object is int or null)
            Bool            (w is { Next: > 1, Logged: < 3 })
            Bool            (w is { Next: 1 } or { Next: > 2 })
            Bool            (w is (> 1, _))
            Bool            (w.Sometimes is { Self.Count: not 2 })
            Bool            (w.Slots is [_, < 2, ..])
            Bool            /*branch*/(@Active is > -0.31 and < 0.57)
            Bool            /*branch*/((@Active, @Int) is (> 0.19, not 1))
            Active*2        (@Object is double $temp ? $temp * @Active : @Active)
            Active          (@Active is var $temp && @Bool ? Math.Sin($temp) : $temp)
            Active          (@Object switch { int $temp => $temp % 3 * @Active, null => @Active, _ => 0.5 })
            Statement*2     if (@Object is int $fixedInt) @Block
            """),

        new("exceptions", """
            Statement       if (@Bool && @Bool) throw new InvalidOperationException();
            Statement       if (@Int == 2) throw new ArgumentException($"At {@Active} and {@Int}");
            Statement       ArgumentOutOfRangeException.ThrowIfGreaterThan(@Int, 2);
            Statement       int $temp = @Int / @IntTarget;
            Statement       double $temp = @Array[@Int + 1];
            Statement*2     Log.Int(@Int);
            Index*2         (@IntTarget + 1)
            Int             (@Int % @IntTarget)
            Int*2           Log.Int(@Int)
            Active          (@Int != 3 ? @Active : throw new NotSupportedException())
            Active          Calls.Guarded(@Active, @Int)
            """),

        new("try blocks", """
            Statement       try @Plain:Block finally { Log.Int(@Plain:Int); }
            Statement       try { @Plain:IntTarget /= @Plain:IntTarget - 1; } catch (DivideByZeroException) @Plain:Block
            Statement       using (new Lease(w).GetEnumerator()) @Plain:Block
            Statement       lock (w) @Plain:Block
            """),
    ];
}
