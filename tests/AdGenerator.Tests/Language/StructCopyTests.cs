namespace AdGenerator.Tests.Language;

/// <summary>
/// A method of a struct works on the variable where C# passes the variable, and on a copy where C# makes one.
/// </summary>
[Parallelizable]
public class StructCopyTests
{
    private const string Spring = """
        struct Spring
        {
            public double Length;
            public double Stretch(double factor) => Length *= factor;
        }
        """;

    private const string Clock = """
        struct Clock
        {
            private int ticks;
            public double Stamp(double v) => v * (ticks += 2);
        }
        """;

    private static readonly Corpus Cases = new(
    [
        new("ActiveValueStoredInAConstantTemporary", """
            return new Filter { State = 2 }.Feed(x[0]) * x[1];
            """, Types: """
            struct Filter { public double State; public double Feed(double value) => State *= value; }
            """),

        new("ReadOnlyReferenceInATryBlock", """
            var tally = new Tally();
            ref readonly Tally seen = ref tally;
            int last = 0;
            try { seen.Next(); } finally { last = seen.Next(); }
            return x[last] * x[tally.Count];
            """, Types: """
            struct Tally { public int Count; public int Next() => ++Count; }
            """),

        new("InlineArrayIsViewedInPlace", """
            var weights = new Pair();
            Span<double> view = weights;
            view[0] = 2;
            double sum = 0;
            foreach (double weight in weights)
            {
                sum += weight * x[0] * x[1];
                weights[..][1] = 5;
            }
            return sum;
            """, Types: """
            [System.Runtime.CompilerServices.InlineArray(2)]
            struct Pair { double first; }
            """),

        new("DeconstructionAsAWholeBody", """
            int first = 0, second = 0;
            Read(new Cursor(), out first, out second);
            return x[first] * x[second];

            void Read(Cursor cursor, out int a, out int b) => (a, b) = cursor;
            """, Types: """
            sealed class Cursor { int at; public void Deconstruct(out int a, out int b) { a = ++at; b = ++at; } }
            """),

        new("FieldOfAnInParameter", """
            var rig = new Rig { Spring = new Spring { Length = x[0] } };
            return Pull(in rig) * rig.Spring.Length;
            """, Members: """
            static double Pull(in Rig rig) => rig.Spring.Stretch(3);
            """, Types: $$"""
            {{Spring}}
            struct Rig { public Spring Spring; }
            """),

        new("ElementOfAReadOnlySpan", """
            Spring[] springs = [new() { Length = x[0] }, new() { Length = x[1] }];
            ReadOnlySpan<Spring> fixedSprings = springs;
            return fixedSprings[1].Stretch(3) * springs[1].Length;
            """, Types: Spring),

        new("RefReadonlyLocal", """
            var spring = new Spring { Length = x[0] };
            ref readonly Spring view = ref spring;
            return view.Stretch(3) * spring.Length;
            """, Types: Spring),

        new("RefReadonlyParameter", """
            var spring = new Spring { Length = x[0] };
            return Pull(ref spring) * spring.Length;
            """, Members: """
            static double Pull(ref readonly Spring spring) => spring.Stretch(3);
            """, Types: Spring),

        new("FieldInsideAReadonlyMember", """
            var rig = new Rig { Spring = new Spring { Length = x[0] } };
            return rig.Probe() * rig.Spring.Length;
            """, Types: $$"""
            {{Spring}}
            struct Rig
            {
                public Spring Spring;
                public readonly double Probe() => Spring.Stretch(3);
            }
            """),

        new("ReadonlyFieldInsideAndOutsideTheConstructor", """
            var rig = new Rig(x[0]);
            return rig.Spring.Stretch(3) * rig.Spring.Length;
            """, Types: $$"""
            {{Spring}}
            struct Rig
            {
                public readonly Spring Spring;
                public Rig(double length) { Spring.Length = length; Spring.Stretch(2); }
            }
            """),

        new("ResultOfAnAutoProperty", """
            var rig = new Rig { Spring = new Spring { Length = x[0] } };
            return rig.Spring.Stretch(3) * rig.Spring.Length;
            """, Types: $$"""
            {{Spring}}
            struct Rig { public Spring Spring { get; set; } }
            """),

        new("IterationVariable", """
            Spring[] springs = [new() { Length = x[0] }, new() { Length = x[1] }];
            double sum = 0;
            foreach (Spring spring in springs)
                sum += spring.Stretch(3) * spring.Length;
            return sum + springs[0].Length;
            """, Types: Spring),

        new("ResultOfAConditionalOrACast", """
            Spring a = new() { Length = x[0] }, b = new() { Length = x[1] };
            return (x[2] > 1 ? a : b).Stretch(3) * a.Length + ((Spring)b).Stretch(2) * b.Length;
            """, Types: Spring),

        new("PlainStructInAField", """
            var run = new Run();
            return run.Clock.Stamp(x[0]) + run.Clock.Stamp(x[1]) * run.Clock.Stamp(x[2]);
            """, Types: $$"""
            {{Clock}}
            sealed class Run { public Clock Clock; }
            """),

        new("PlainStructInAnArray", """
            var clocks = new Clock[2];
            double sum = 0;
            for (int i = 0; i < x.Length; i++)
                sum += clocks[i % 2].Stamp(x[i]);
            return sum;
            """, Types: Clock),

        new("PlainStructInATuple", """
            (Clock Clock, string Name) pair = (default, "a");
            return pair.Clock.Stamp(x[0]) + pair.Clock.Stamp(x[1]);
            """, Types: Clock),

        new("PlainStructInAStaticField", """
            shared = default;
            return shared.Stamp(x[0]) + shared.Stamp(x[1]);
            """, Members: """
            static Clock shared;
            """, Types: Clock, Taped: false),

        new("PlainStructInAListOrAReadonlyField", """
            List<Clock> clocks = [default];
            return clocks[0].Stamp(x[0]) + clocks[0].Stamp(x[1]) + Stopped.Stamp(x[2]) + Stopped.Stamp(x[3]);
            """, Members: """
            static readonly Clock Stopped = new();
            """, Types: Clock),

        new("PlainStructBehindARefReturn", """
            var clocks = new Clock[1];
            return First(clocks).Stamp(x[0]) + First(clocks).Stamp(x[1]);
            """, Members: """
            static ref Clock First(Clock[] clocks) => ref clocks[0];
            """, Types: Clock),
    ]);

    [TestCaseSource(nameof(Cases))]
    public void Holds(string name) => Cases.Check(name);
}
