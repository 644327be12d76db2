namespace AdGenerator.Tests.Surroundings;

/// <summary>The source of the structs and helpers that all programs share, most of which take active values.</summary>
internal static class ActiveSupport
{
    public const string Source = """
        using System.Diagnostics;
        using System.Runtime.CompilerServices;

        public struct Vec
        {
            public double X, Y;
            public Vec(double x, double y) { X = x; Y = y; }
            public readonly double Product => X * Y;
            public double First { readonly get => X; set { Y = 0.5 * X; X = value; } }
            public double this[int index] { readonly get => index == 0 ? X : Y; set { if (index == 0) X = value; else Y = value; } }
            public double Push(double value) { double last = Y; Y = X; X = value; return last + 0.5 * Y; }
            public readonly void Deconstruct(out double x, out double y) { x = X; y = 0.5 * Y; }
            public static Vec operator +(Vec a, Vec b) => new(a.X + b.X, a.Y + b.Y);
            public static Vec operator *(Vec a, double factor) => new(a.X * factor, a.Y * factor);
            public static double PushCopy(in Vec vec, double value) => vec.Push(value) + vec.X;
            public static double ReadAround(in Vec read, ref Vec written) { double x = read.X; written.X *= 0.5; return x + read.X; }
        }

        public struct Body
        {
            public Vec Position;
            public readonly Vec Anchor;
            public Body(Vec position, Vec anchor) { Position = position; Anchor = anchor; }
            public readonly double Peek(double value) => Position.Push(value) + Position.X;
        }

        public sealed record Point(double X, double Y)
        {
            public double Dot(Point other) => X * other.X + Y * other.Y;
        }

        public static class Cells
        {
            public static ref double At(double[] values, int index) => ref values[index & 3];
            public static ref int Larger(ref int a, ref int b) => ref a > b ? ref a : ref b;
            public static int Bump(ref int value) => value++;
            public static double Peek(in int value) => 0.25 * value + 0.5;
            public static int ReadAround(in int read, ref int written) { int before = read; written++; return before + read; }
            public static void Take(World world, out int value) => value = world.Count++;
            public static void Decay(double[] values) { foreach (ref double value in values.AsSpan()) value *= -0.75; }
            public static double Exchange(ref double place, double value) { double old = place; place = value; return old; }
            public static void Rotate(ref double a, ref double b) { a = 0.5 * (a - b); b = Math.Sin(a + b); }
            public static void Split(double angle, out double sin, out double cos) { sin = Math.Sin(angle); cos = Math.Cos(angle); }
        }

        public static class Calls
        {
            public static int Digits(int high, int middle = 1, int low = 2) => 5 * high + 3 * middle + low;
            public static int Total(params int[] values) => values[0] - 2 * values[^1];
            public static int LengthOfCaller([CallerMemberName] string caller = "") => caller.Length;
            public static int Twice(Func<int> function) => function() + function();
            public static double Scale(double value, double? factor = 1.5) => value * (factor ?? 0.5);
            public static double Alternate(params double[] values) => values[0] - 0.5 * values[1] + values[2];
            public static (double, double) Polar(double angle) => (Math.Cos(angle), Math.Sin(angle));
            public static double Guarded(double value, int code) => code == 2 ? throw new FormatException() : 0.5 * value;

            public static double Blend(double first, double second = 0.25, double weight = 0.75, int shift = 1) =>
                weight * first - 0.5 * second + shift % 3;

            public static double[] Spread(double[] values)
            {
                var spread = new double[20];
                for (int i = 0; i < spread.Length; i++) spread[i] = 0.01 * i * values[i & 3];
                return spread;
            }

            public static double Tree(double[] values, int depth, World world) => depth == 0
                ? values[world.Count++ & 3]
                : 0.5 * Tree(values, depth - 1, world) - 0.25 * Tree(values, depth - 1, world);

            public static double Even(double value, int n, World world) => n <= 0 || n > 3 ? value : world.Gain * Odd(value, n - 1, world);
            private static double Odd(double value, int n, World world) { world.Fade(); return Math.Sin(Even(value, n, world)); }
            public static int Countdown(int n, World world) => n <= 0 || n > 3 ? world.Count : Countdown(n - 1, world) + world.Count++;

            [Conditional("AUDIT")] public static void Audit(World world, int value) => world.Count += Log.Int(value);
            [Conditional("AUDIT")] public static void Halve(ref double value) => value *= 0.5;
            [Conditional("NEVER")] public static void Never(double value) => Log.Add("never");
        }

        public static class Extensions
        {
            public static int Noted(this int value) => Log.Int(value);
            public static int Advance(this ref int value) => value++;
            public static int StepInPlace(this ref Counter counter) => counter.Step();
            public static int StepOnCopy(this Counter counter) => counter.Step();
            public static double Cycle(this double[] values, int index) => values[index & 3];
            public static double Damped(this double value, double rate) => value / (1 + rate * rate);
            public static void Relax(this ref double value, double goal) => value = 0.5 * (value + goal);
            public static IEnumerator<int> GetEnumerator(this Range range)
            {
                for (int i = range.Start.Value; i < range.End.Value && i < 4; i++) yield return i;
            }

            extension(World world)
            {
                public int Drawn => world.Count++;
                public int Mirror { get => -world.Count; set => world.Count = -Log.Int(value); }
                public double Amplify(double value) => value * world.Fading;
            }

            extension(int)
            {
                public static int Ticket() => World.Ticks++;
            }

            extension(double value)
            {
                public double Squashed => Math.Tanh(value);
                public double Toward(double goal) => 0.75 * value + 0.25 * goal;
            }

            extension(double[] values)
            {
                public double Head { get => values[0]; set => values[0] = value; }
            }
        }

        public static partial class Rules
        {
            [Differentiable(nameof(SoftSlope))] public static double Soft(double a) => a / Math.Sqrt(1 + a * a);
            private static double SoftSlope(double a) => Math.Pow(1 + a * a, -1.5);

            [Differentiable(nameof(WaveSlopes))] public static double Wave(double height, double phase) => height * Math.Sin(phase);
            private static (double, double) WaveSlopes(double height, double phase) => (Math.Sin(phase), height * Math.Cos(phase));

            [Differentiable(nameof(HarmonicSlope))] public static double Harmonic(double a, int n) => Math.Sin(n % 4 * a);
            private static double HarmonicSlope(double a, int n) => n % 4 * Math.Cos(n % 4 * a);

            [Differentiable(nameof(AmplifiedSlope))] public static double Amplified(double a, World world) => a * world.Gain;
            private static double AmplifiedSlope(double a, World world) => world.Gain;
        }
        """;
}
