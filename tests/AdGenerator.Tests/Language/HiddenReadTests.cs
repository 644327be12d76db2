namespace AdGenerator.Tests.Language;

/// <summary>Code reads state that it does not name, or reads it later than it appears to.</summary>
[Parallelizable]
public class HiddenReadTests
{
    private static readonly Corpus Cases = new(
    [
        new("RuleGivenALambdaOverALaterValue", """
            double weight = 1, sum = 0;
            Func<double> current = () => weight;
            for (int i = 0; i < 3; i++, weight++)
                sum += Weighted(x[i], current);
            return sum;
            """, Members: """
            [Differentiable(nameof(Slope))]
            static double Weighted(double u, Func<double> weight) => weight() * u * u;
            static double Slope(double u, Func<double> weight) => 2 * weight() * u;
            """),

        new("RuleGivenAListThatChanges", """
            List<double> weights = [1];
            double sum = 0;
            for (int i = 0; i < 3; i++)
            {
                sum += Weighted(x[i], weights);
                weights[0]++;
            }
            return sum;
            """, Members: """
            [Differentiable(nameof(Slope))]
            static double Weighted(double u, IReadOnlyList<double> weights) => weights[0] * u * u;
            static double Slope(double u, IReadOnlyList<double> weights) => 2 * weights[0] * u;
            """),

        new("InterfacePropertyThatCounts", """
            ITicker ticker = new Ticker();
            double sum = 0;
            for (int i = 0; i < 4; i++)
                sum += ticker.Tick * x[i];
            return sum;
            """, Types: """
            interface ITicker { int Tick { get; } }
            sealed class Ticker : ITicker { private int count; public int Tick => count += 2; }
            """),

        new("AbstractPropertyReadTwice", """
            Sensor sensor = new Drifting();
            return sensor.Reading * x[0] * x[1] - sensor.Reading * x[2];
            """, Types: """
            abstract class Sensor { public abstract double Reading { get; } }
            sealed class Drifting : Sensor { private double level = 1; public override double Reading => level *= 3; }
            """),

        new("VirtualAutoPropertyOverridden", """
            Sensor sensor = new Drifting();
            return sensor.Reading * x[0] + sensor.Reading * x[1];
            """, Types: """
            class Sensor { public virtual double Reading { get; } = 1; }
            sealed class Drifting : Sensor { private double level = 1; public override double Reading => level *= 3; }
            """),

        new("InterfaceIndexerThatCounts", """
            ITable table = new Table();
            double sum = 0;
            for (int i = 0; i < 3; i++)
                sum += table[1] * x[i];
            return sum;
            """, Types: """
            interface ITable { double this[int key] { get; } }
            sealed class Table : ITable { private int hits; public double this[int key] => key + hits++; }
            """),

        new("LoopBoundThatShrinks", """
            IBudget budget = new Budget();
            double sum = 0;
            for (int i = 0; i < budget.Left; i++)
                sum += x[i] * x[i];
            return sum;
            """, Types: """
            interface IBudget { int Left { get; } }
            sealed class Budget : IBudget { private int left = 6; public int Left => left--; }
            """),

        new("DeferredQueryOfALaterValue", """
            double rate = 0, sum = 0;
            IEnumerable<double> flows = new[] { 1, 2 }.Select(year => year * rate);
            for (int i = 0; i < 4; i++)
            {
                rate = i + 1;
                sum += flows.Sum() * x[i];
            }
            return sum;
            """),

        new("DeferredFilterOfACounter", """
            int floor = 5;
            double sum = 0;
            IEnumerable<int> above = Enumerable.Range(0, 6).Where(n => n >= floor);
            for (int i = 0; i < 4; i++)
            {
                floor--;
                sum += above.Count() * x[i];
            }
            return sum;
            """),

        new("DelegateOfACounterInALongLoop", """
            int round = 0;
            Func<int> current = () => round;
            double sum = 0;
            for (int i = 0; i < x.Length; i++)
            {
                round++;
                sum += current() * x[i];
            }
            return sum;
            """, Length: 24),

        new("LazyValueForcedLate", """
            int level = 1;
            var lazy = new Lazy<int>(() => level);
            level = 4;
            double first = lazy.Value * x[0];
            level = 9;
            return first + lazy.Value * x[1];
            """),

        new("PlainArrayBesideAnActiveField", """
            double[] forcing = [1];
            var plant = new Plant(x[1], forcing);
            double sum = 0;
            for (int day = 0; day < 3; day++)
            {
                Warm(forcing);
                sum += plant.Yield * plant.Forcing[0];
            }
            return sum;
            """, Members: """
            static void Warm(double[] forcing) => forcing[0] *= 2;
            """, Types: """
            readonly record struct Plant(double Yield, double[] Forcing);
            """),

        new("FieldArrayBesideAnActiveElement", """
            var tank = new Tank();
            (double Rate, double[] Levels) pair = (x[0], tank.Levels);
            tank.Fill();
            return pair.Rate * pair.Levels[0];
            """, Types: """
            sealed class Tank
            {
                public readonly double[] Levels = [1];
                public void Fill() => Levels[0] = 8;
            }
            """),

        new("PlainArrayChosenOverAnActiveOne", """
            Defaults[1] = 1;
            double[] chosen = x[0] > 5 ? x : Defaults;
            Defaults[1] = 4;
            return chosen[1] * x[2];
            """, Members: """
            static readonly double[] Defaults = new double[2];
            """, Taped: false),

        new("RuleReadsWhatTheBodyChanges", """
            double v = x[2];
            Gain[0] = 2;
            double first = Amplify(v);
            Gain[0] = 5;
            return first * Amplify(v);
            """, Members: """
            static readonly double[] Gain = [0];
            [Differentiable(nameof(Slope))]
            public static double Amplify(double v) => Gain[0] * Math.Sin(v);
            static double Slope(double v) => Gain[0] * Math.Cos(v);
            """, Taped: false),

        new("RuleReadsAStaticFieldSetInALoop", """
            double v = x[1], sum = 0;
            for (int i = 1; i < 4; i++)
            {
                order = i;
                sum += Wave(v);
            }
            return sum;
            """, Members: """
            static int order;
            [Differentiable(nameof(Slope))]
            public static double Wave(double v) => Math.Sin(order * v);
            static double Slope(double v) => order * Math.Cos(order * v);
            """, Taped: false),
    ]);

    [TestCaseSource(nameof(Cases))]
    public void Holds(string name) => Cases.Check(name);
}
