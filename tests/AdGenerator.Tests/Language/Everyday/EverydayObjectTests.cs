namespace AdGenerator.Tests.Language;

/// <summary>
/// Classes, structs, records and helpers as applications write them. All of these must stay accepted.
/// </summary>
[Parallelizable]
public class EverydayObjectTests
{
    private static readonly Corpus Cases = new(
    [
        new("PrivateFieldsOfAnotherClass", """
            var spring = new Spring(2.5, 0.3);
            return spring.Energy(x[0]) + spring.Energy(x[1]);
            """, Types: """
            sealed class Spring
            {
                private readonly double stiffness, rest;
                public Spring(double k, double length) { stiffness = k; rest = length; }
                public double Energy(double length) => 0.5 * stiffness * (length - rest) * (length - rest);
            }
            """),

        new("PrivateStaticTableAndConstant", """
            return Series.At(x[0]) * x[1];
            """, Types: """
            static class Series
            {
                private const double Scale = 0.25;
                private static readonly double[] Coefficients = [1, -2, 0.5];
                public static double At(double t)
                {
                    double sum = 0;
                    foreach (double c in Coefficients)
                        sum = sum * t + c * Scale;
                    return sum;
                }
            }
            """),

        new("PrivateMethodAndPropertiesOfAnotherClass", """
            return new Tariff().Cost(x[2]) * x[0];
            """, Types: """
            sealed class Tariff
            {
                private double Rate { get; } = 1.5;
                private double Doubled => 2 * Rate;
                private static int Band(int units) => units / 2 + 1;
                public double Cost(double use) => Doubled * use * Band(5) + Rate;
            }
            """),

        new("PrivateFieldOfAnotherInstance", """
            return new Body(2).Attraction(new Body(3), x[1]);
            """, Types: """
            sealed class Body(double initial)
            {
                private readonly double mass = initial;
                public double Attraction(Body other, double distance) => mass * other.mass / (distance * distance);
            }
            """),

        new("PrivateCounterWrittenByAHelper", """
            var filter = new Filter();
            return filter.Weigh(x[0]) + filter.Weigh(x[1]) * filter.Weigh(x[2]);
            """, Types: """
            sealed class Filter
            {
                private int seen;
                public double Weigh(double v) { seen++; return v / seen; }
            }
            """),

        new("PrivateConstructorBehindAFactory", """
            return Angle.FromDegrees(40 * x[0]).Sine * x[1];
            """, Types: """
            readonly struct Angle
            {
                private readonly double radians;
                private Angle(double radians) => this.radians = radians;
                public double Sine => Math.Sin(radians);
                public static Angle FromDegrees(double degrees) => new(degrees * Math.PI / 180);
            }
            """),

        new("PrimaryConstructorOfAClass", """
            var curve = new Curve(0.05, [1, 2, 5]);
            return curve.Discount(x[0], 1) + curve.Discount(x[1], 2);
            """, Types: """
            sealed class Curve(double spread, double[] times)
            {
                public double Discount(double rate, int k) => Math.Exp(-(rate + spread) * times[k]);
            }
            """),

        new("PrimaryConstructorOfAStruct", """
            var line = new Line(x[0], x[1]);
            return line.At(x[2]) * line.Root;
            """, Types: """
            readonly struct Line(double slope, double offset)
            {
                public double Root { get; } = -offset / slope;
                public double At(double t) => slope * t + offset;
            }
            """),

        new("ChainedConstructors", """
            var box = new Box(x[0]);
            return box.Width * box.Height * box.Depth * new Box(x[1], x[2]).Height;
            """, Types: """
            struct Box
            {
                public double Width, Height, Depth = 2;
                public Box(double side) : this(side, 3 * side) { }
                public Box(double width, double height) { Width = width; Height = height; }
            }
            """),

        new("OperatorsOfAVector", """
            Vec a = new(x[0], x[1]), b = new(x[2], x[3]);
            a += 2 * b;
            Vec c = -a + b;
            return c.X * a.Y + c.Norm;
            """, Types: """
            readonly record struct Vec(double X, double Y)
            {
                public double Norm => Math.Sqrt(X * X + Y * Y);
                public static Vec operator +(Vec a, Vec b) => new(a.X + b.X, a.Y + b.Y);
                public static Vec operator -(Vec a) => new(-a.X, -a.Y);
                public static Vec operator *(double k, Vec a) => new(k * a.X, k * a.Y);
            }
            """),

        new("UserDefinedConversionsAndComparisons", """
            Metres near = x[0], far = x[2];
            return near < far ? (double)far * (double)near : 0;
            """, Types: """
            readonly record struct Metres(double Value)
            {
                public static implicit operator Metres(double value) => new(value);
                public static explicit operator double(Metres length) => length.Value;
                public static bool operator <(Metres a, Metres b) => a.Value < b.Value;
                public static bool operator >(Metres a, Metres b) => a.Value > b.Value;
            }
            """),

        new("RecordSteppedByWith", """
            var state = new State(x[0], x[1], "start");
            for (int i = 0; i < 4; i++)
                state = state with { Position = state.Position + 0.1 * state.Speed, Speed = state.Speed - 0.1 * Math.Sin(state.Position) };
            var (position, speed, label) = state;
            return position * speed * label.Length;
            """, Types: """
            sealed record State(double Position, double Speed, string Label);
            """),

        new("MutableAccumulator", """
            var moments = new Moments();
            foreach (double v in x)
                moments.Add(v);
            return moments.Variance;
            """, Types: """
            struct Moments
            {
                private int count;
                private double sum, squares;
                public readonly double Variance => squares / count - sum * sum / (count * count);
                public void Add(double v) { count++; sum += v; squares += v * v; }
            }
            """),

        new("NestedStructsAndSetters", """
            var circle = new Circle { Centre = new Point { X = x[0], Y = x[1] }, Diameter = x[2] };
            circle.Centre.X *= circle.Radius;
            return circle.Centre.X * circle.Centre.Y + circle.Diameter;
            """, Types: """
            struct Point { public double X, Y; }
            struct Circle
            {
                public Point Centre;
                public double Radius;
                public double Diameter { get => 2 * Radius; set => Radius = value / 2; }
            }
            """),

        new("StructThatOwnsAnArray", """
            var grid = new Grid(2, 3);
            for (int i = 0; i < x.Length; i++)
                grid[i / 3, i % 3] = x[i] * x[i];
            return grid[0, 1] * grid[1, 2];
            """, Types: """
            readonly struct Grid(int rows, int columns)
            {
                private readonly double[] cells = new double[rows * columns];
                public double this[int i, int j] { get => cells[i * columns + j]; set => cells[i * columns + j] = value; }
            }
            """),

        new("ObjectAndCollectionInitializers", """
            var options = new Options { Gain = 2, Limits = { Upper = 5 }, Lags = { 1, 3 }, Weights = { ["a"] = 0.5 } };
            return options.Gain * x[options.Lags[1]] * Math.Min(x[2], options.Limits.Upper) + options.Weights["a"] * x[0];
            """, Types: """
            sealed class Limits { public double Upper { get; set; } }
            sealed class Options
            {
                public required double Gain { get; init; }
                public Limits Limits { get; } = new();
                public List<int> Lags { get; } = [];
                public Dictionary<string, double> Weights { get; } = [];
            }
            """),

        new("VirtualAndInterfaceCallsOnPlainValues", """
            IShape[] shapes = [new Square(2), new Frame(3)];
            double sum = 0;
            for (int i = 0; i < shapes.Length; i++)
                sum += shapes[i].Area() * x[i] * x[i];
            return sum;
            """, Types: """
            interface IShape { double Area(); }
            class Square(double side) : IShape { public virtual double Area() => side * side; }
            sealed class Frame(double side) : Square(side) { public override double Area() => base.Area() - 1; }
            """),

        new("InheritedProtectedMembers", """
            return new Call().Payoff(x[5]) * x[0];
            """, Types: """
            abstract class Option
            {
                protected double Strike { get; } = 1.25;
                protected static double Positive(double v) => Math.Max(v, 0);
            }
            sealed class Call : Option { public double Payoff(double spot) => Positive(spot - Strike); }
            """),

        new("GenericHelpersOnPlainValues", """
            var cache = new Slot<int>(2);
            return x[Larger(1, cache.Value)] * Larger(0.5, 1.5) * x[0];
            """, Members: """
            static T Larger<T>(T a, T b) where T : IComparable<T> => a.CompareTo(b) > 0 ? a : b;
            """, Types: """
            sealed record Slot<T>(T Value);
            """),

        new("ExtensionMethods", """
            return x.Dot(x).Squared() + 3.Halved() * x[0];
            """, Types: """
            static class Extensions
            {
                public static double Squared(this double v) => v * v;
                public static double Halved(this int n) => n / 2.0;
                public static double Dot(this double[] a, double[] b) => a.Zip(b, (p, q) => p * q).Sum();
            }
            """),

        new("LocalFunctionsThatCapture", """
            double total = 0, scale = x[0];
            int calls = 0;
            Add(x[1]);
            scale *= x[2];
            Add(Square(x[3]));
            return total / calls;

            void Add(double v) { total += scale * v; calls++; }
            static double Square(double v) => v * v;
            """),

        new("Recursion", """
            return Power(x[1], 5) + Tree(x, 0, x.Length);
            """, Members: """
            static double Power(double v, int n) => n == 0 ? 1 : v * Power(v, n - 1);
            static double Tree(double[] a, int from, int to) =>
                to - from == 1 ? a[from] : Tree(a, from, (from + to) / 2) * Tree(a, (from + to) / 2, to);
            """),

        new("RefOutAndInParameters", """
            double a = x[0], b = x[1];
            Swap(ref a, ref b);
            Polar(in a, b, out double radius, out _);
            return radius * a;
            """, Members: """
            static void Swap(ref double a, ref double b) => (a, b) = (b, a);
            static void Polar(in double a, double b, out double radius, out double angle)
            {
                radius = Math.Sqrt(a * a + b * b);
                angle = Math.Atan2(b, a);
            }
            """),

        new("OptionalAndNamedArguments", """
            return Bump(x[0]) + Bump(width: x[1], at: x[2]) + Bump(x[3], centre: 1);
            """, Members: """
            static double Bump(double at, double centre = 0.5, double width = 2) => Math.Exp(-Math.Pow((at - centre) / width, 2));
            """),

        new("RuleBesideABody", """
            return Cube(x[0]) * Twice(x[1]);
            """, Members: """
            [Differentiable(nameof(Slope))]
            public static double Cube(double v) => v * v * v;
            static double Slope(double v) => 3 * v * v;
            [Differentiable]
            public static double Twice(double v) => 2 * Math.Sin(v);
            """),
    ]);

    [TestCaseSource(nameof(Cases))]
    public void Holds(string name) => Cases.Check(name);
}
