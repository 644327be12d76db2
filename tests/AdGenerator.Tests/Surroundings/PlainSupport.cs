namespace AdGenerator.Tests.Surroundings;

/// <summary>The source of the stateful types that all programs share. No active value is ever stored in them.</summary>
/// <remarks>Many members change state and log nothing, since a call of the log would give their effects away.</remarks>
internal static class PlainSupport
{
    public const string Source = """
        public static class Log
        {
            public static readonly List<string> Events = [];
            public static int Int(int value) { Add($"{value}"); return value; }
            public static double Real(double value) { Add($"{value:F6}"); return value; }
            public static bool Bool(bool value) { Add($"{value}"); return value; }
            public static void Add(string text) => Events.Add(Events.Count < 1_000_000 ? text : throw new InsufficientMemoryException());
        }

        public static class Branches
        {
            public static readonly List<object> Taken = [];
            public static T Note<T>(T decision) { Taken.Add(decision); return decision; }
        }

        public static class Probe
        {
            public static World World;

            public static void Reset()
            {
                World = new World();
                (World.Ticks, World.Drift) = (2, 0.5);
                new[] { 1.25, -0.5, 0.75, 0.25 }.CopyTo(World.Table, 0);
                Log.Events.Clear();
                Branches.Taken.Clear();
            }

            public static string State() => World.ToString();
            public static string Events() => string.Join(" ", Log.Events);
            public static string Path() => string.Join(" ", Branches.Taken);
        }

        public sealed class World
        {
            public static int Ticks;
            public static double Drift;
            public static readonly double[] Table = new double[4];

            public int Count = 1;
            public double Gain = 0.8;
            public int? Maybe = 2;
            public readonly int[] Slots = [2, 0, 3, 1];
            public readonly double[] Weights = [0.5, -1.5, 1.25, 0.75];
            public readonly double[][] Rows = [[1, 0.5, -0.5, 0.25], [-1, 0.75, 1.5, 0.125]];
            public readonly object[] Boxes = [3, 0.75, null, "text"];
            public readonly List<int> Items = [1, 3, 0, 2];
            public readonly Dictionary<int, double> Map = new() { [2] = 0.5, [0] = -0.75, [1] = 1.25, [3] = 0.25 };
            public readonly Random Random = new(7);
            public Counter Counter = new(1);
            public readonly Counter Frozen = new(2);
            public readonly Counter[] Counters = [new(0), new(3)];
            public (Counter Counter, int Tag) Tuple = (new(2), 1);
            public readonly ISource Source = new Counter(1);
            public readonly Dial Dial = new RestlessDial();
            public Clock Clock = new();
            public Window Window;
            public event Action Changed;
            private int logged = 2, turns;

            public World() => Window = new Window(Slots);

            public int Next => Count++;
            public double Fading => Gain *= -0.9;
            public int Logged { get { Log.Add("get"); return logged; } set { Log.Add($"set({value})"); logged = value; } }
            public int Small { get; set => field = value % 5; } = 3;
            public double Level { get; set; } = 0.6;
            public int Weighed { get; private set; }
            public World Self { get { Log.Add("self"); return this; } }
            public World Sometimes => turns++ % 3 == 1 ? null : this;
            public Counter Copied => Counter;
            public Entry Entry => new(Count++, Gain);
            public ref int Cursor => ref Slots[turns++ & 3];

            public int this[int index]
            {
                get { Log.Add($"get[{index}]"); return Slots[index]; }
                set { Log.Add($"set[{index}]({value})"); Slots[index] = value; }
            }

            public int this[long row, int column = 1] { get => Slots[2 * row + column]; set => Slots[2 * row + column] = value; }

            public double Weigh(double value) => value / (1 + Weighed++ % 3);
            public void Fade() => Gain *= 0.9;
            public void Notify() => Changed?.Invoke();
            public void SwapRows() => (Rows[0], Rows[1]) = (Rows[1], Rows[0]);
            public void Deconstruct(out int count, out int turn) { Log.Add("parts"); (count, turn) = (Count++, turns++); }

            public IEnumerable<int> Boosted(int last)
            {
                Gain += 0.5;
                try
                {
                    for (int i = 0; i <= last && i < 4; i++) { Log.Add($"yield({i})"); yield return i; }
                }
                finally { Log.Add("finally"); Gain -= 0.5; }
            }

            public IEnumerable<int> Counting() { for (int i = 0; i < 3; i++) yield return Count++ & 3; }

            public IEnumerable<double[]> ReusedRow()
            {
                double[] row = [0.25, 1];
                for (int i = 0; i < 3; i++) { yield return row; (row[0], row[1]) = (row[1], row[0] - 0.5); }
            }

            public override string ToString() =>
                $"Ticks={Ticks} Drift={Drift} Table={All(Table)} Count={Count} Gain={Gain} Maybe={Maybe} Slots={All(Slots)} " +
                $"Weights={All(Weights)} Rows={All(Rows.Select(All))} Items={All(Items)} Map={All(Map.Values)} Random={Random.Next()} " +
                $"Counter={Counter} Frozen={Frozen} Counters={All(Counters)} Tuple={Tuple.Counter},{Tuple.Tag} Source={Source} " +
                $"Dial={Dial} Clock={Clock.Time} Changed={Changed?.GetInvocationList().Length} logged={logged} turns={turns} " +
                $"Small={Small} Level={Level} Weighed={Weighed}";

            private static string All<T>(IEnumerable<T> values) => string.Join(",", values);
        }

        public sealed record Entry(int Key, double Value);

        public readonly struct Window(int[] slots)
        {
            public int this[int index] { get => slots[index]; set => slots[index] = value; }
        }

        public sealed class Clock
        {
            public double Time;
            public void operator +=(double step) => Time += step;
            public void operator ++() => Time *= 0.5;
        }

        public interface ISource
        {
            int Next { get; }
            int this[int index] { get; set; }
        }

        public struct Counter(int start) : ISource
        {
            public int Count = start;
            public int Next => Count++;
            public int this[int index] { get => Count++ + index; set => Count = value - index; }
            public int Step() => ++Count;
            public double Weigh(double value) => value * (++Count % 3 + 0.5) / 2;
            public static int StepCopy(in Counter counter) => counter.Step() + counter.Count;
            public static Counter operator ++(Counter counter) => new(counter.Count + 2);
            public override readonly string ToString() => $"{Count}";
        }

        public class Dial
        {
            public virtual double Setting { get; set; } = 0.7;
            public virtual int Turn(int steps) => steps;
            public virtual void Disturb(double[] values) { }
        }

        public sealed class RestlessDial : Dial
        {
            private int turned;
            public override double Setting { get => base.Setting *= -0.9; set => base.Setting = value / 2; }
            public override int Turn(int steps) => turned += steps;
            public override void Disturb(double[] values) => values[turned++ & 3] *= -0.5;
            public override string ToString() => $"{base.Setting},{turned}";
        }

        public struct UpTo(int last)
        {
            public int Current { get; private set; } = -1;
            public readonly UpTo GetEnumerator() => this;
            public bool MoveNext() => ++Current <= last && Current < 4;
        }

        public readonly struct Lease(World world)
        {
            public Enumerator GetEnumerator() { world.Gain += 0.25; return new(world); }

            public ref struct Enumerator(World world)
            {
                private int round;
                public readonly int Current => Log.Int(round);
                public bool MoveNext() => ++round < 4;
                public readonly void Dispose() { Log.Add($"dispose({round})"); world.Gain -= 0.25; }
            }
        }
        """;
}
