namespace AdGenerator.Tests.Language;

/// <summary>A name in an inlined helper means what it meant where it was written.</summary>
[Parallelizable]
public class NameBindingTests
{
    private static readonly Corpus Cases = new(
    [
        new("ExtensionOfTheHelpersNamespace", """
            return Library.Scores.Scale(x[0] * x[1]);
            """, Types: """
            static class Nearer { public static double Spread(this int[] a) => 100; }
            namespace Library
            {
                static class Statistics { public static double Spread(this int[] a) => a[^1] - a[0]; }
                static class Scores { public static double Scale(double v) => v * new[] { 2, 7 }.Spread(); }
            }
            """),

        new("LinqMethodHiddenByAnExtension", """
            return Library.Totals.Scale(x[0] * x[1]);
            """, Types: """
            static class Nearer { public static int Sum(this int[] a) => 100; }
            namespace Library
            {
                using System.Linq;
                static class Totals { public static double Scale(double v) => v * new[] { 2, 7 }.Sum(); }
            }
            """),

        new("OverloadThatOnlyTheCallerSees", """
            return Outside.Scale(x[0] * x[1], 2);
            """, Members: """
            public static double Factor(double n) => 3 * n;
            static double Factor(int n) => 100;
            """, Types: """
            static class Outside { public static double Scale(double v, int n) => v * Model.Factor(n); }
            """),

        new("ExtensionImportedByUsingStatic", """
            int count = 2;
            return count.Score() * x[0] * x[1];
            """, Types: """
            using static Scales.Loose;
            namespace Scales
            {
                static class Loose { public static double Score(this IComparable n) => 3; }
                static class Exact { public static double Score(this int n) => 100; }
            }
            """),

        new("CallerMemberName", """
            return Length() * x[0] + Inner(x[1]);
            """, Members: """
            static int Length([CallerMemberName] string caller = "") => caller.Length;
            static double Inner(double v) => Length() * v;
            """),

        new("CallerLineAndFile", """
            return Line() * x[0] + FileLength() * x[1];
            """, Members: """
            static int Line([CallerLineNumber] int line = 0) => line;
            static int FileLength([CallerFilePath] string path = "") => path.Length;
            """),

        new("CallerArgumentExpression", """
            int count = 2;
            return TextLength(count   +   x.Length) * x[0];
            """, Members: """
            static int TextLength(int value, [CallerArgumentExpression(nameof(value))] string text = "") => text.Length;
            """),

        new("NamedArgumentsOfAGetter", """
            return new Surface()[y: x[1], x: x[0]];
            """, Types: """
            sealed class Surface { public double this[double x, double y] => Math.Exp(x) / y; }
            """),

        new("NamedArgumentsOfASetter", """
            Corner corner = default;
            corner[column: 1, row: 0] = x[0];
            return corner.Above * x[1] + corner.Below;
            """, Types: """
            struct Corner
            {
                public double Above, Below;
                public double this[int row, int column] { set { if (column > row) Above = value; else Below = value; } }
            }
            """),

        new("NamedArgumentsOfZip", """
            double[] head = x[..3], tail = x[3..];
            return Enumerable.Zip(resultSelector: (a, b) => a / b, second: head, first: tail).Sum();
            """),

        new("NamedArgumentsOfASpanConstructor", """
            var window = new Span<double>(length: 3, start: 2, array: x);
            return window[0] * window[^1];
            """),

        new("NamedArgumentsOfArrayMethods", """
            var work = new double[4];
            Array.Copy(length: 2, destinationIndex: 1, destinationArray: work, sourceIndex: 3, sourceArray: x);
            return work[1] * work[2] + x.AsSpan(length: 1, start: 2)[0];
            """),

        new("NamedArgumentsOfMath", """
            return Math.Pow(y: x[0], x: x[1]) + Math.Atan2(x: x[2], y: x[3]) + Math.Log(newBase: x[5], a: x[4]);
            """),

        new("FileLocalTypes", """
            return Secret.Factor * Secret.Twice(x[0]) * Secret.Count();
            """, Types: """
            file static class Secret
            {
                public static readonly double Factor = 1.5;
                public static double Twice(double v) => 2 * v;
                public static int Count() => 3;
            }
            """),

        new("PrivateSetterOfAnotherClass", """
            var meter = new Meter();
            return meter.Read(x[0]) + meter.Read(x[1]) * meter.Reads;
            """, Types: """
            sealed class Meter
            {
                public int Reads { get; private set; }
                public double Read(double v) => v * (Reads += 2);
            }
            """),

        new("MemberHiddenWithNew", """
            var derived = new Derived();
            return derived.Scale(x[0]) + derived.Factor * x[1];
            """, Types: """
            class Base
            {
                public double Factor = 2;
                public double Size() => 3;
                public double Scale(double v) => Factor * Size() * v;
            }
            sealed class Derived : Base
            {
                public new double Factor = 50;
                public new double Size() => 70;
            }
            """),

        new("OverloadChosenByAConstantsType", """
            const short Small = 2;
            return Width(Small) * x[0] + Width(2u) * x[1] + Width('a') * x[2] + Width((object)2) * x[3];
            """, Members: """
            static int Width(short n) => 2;
            static int Width(int n) => 3;
            static int Width(long n) => 5;
            static int Width(object n) => 7;
            """),

        new("TypeCalledMath", """
            return Math.Exp(x[0]) * System.Math.Exp(x[1]);
            """, Types: """
            static class Math { public static double Exp(double v) => 1 + v; }
            """),
    ]);

    [TestCaseSource(nameof(Cases))]
    public void Holds(string name) => Cases.Check(name);
}
