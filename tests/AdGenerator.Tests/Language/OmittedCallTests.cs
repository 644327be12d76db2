namespace AdGenerator.Tests.Language;

/// <summary>Where C# leaves a call out, so does the derivative, and its arguments are not evaluated either.</summary>
[Parallelizable]
public class OmittedCallTests
{
    private static readonly Corpus Cases = new(
    [
        new("ConditionalHelperThatWrites", """
            Scramble(x);
            return x[0] * x[1];
            """, Members: """
            [Conditional("DEBUG")]
            static void Scramble(double[] values) => values[0] *= values[2];
            """),

        new("ConditionalHelperInADebugBuild", """
            Scramble(x);
            return x[0] * x[1];
            """, Members: """
            [Conditional("DEBUG")]
            static void Scramble(double[] values) => values[0] *= values[2];
            """, Project: Project.Debug),

        new("ConditionalHelperThatThrows", """
            Reject(x[0]);
            return x[0] * x[1];
            """, Members: """
            [Conditional("STRICT")]
            static void Reject(double v) => throw new InvalidOperationException();
            """),

        new("OneOfTwoConditionsHolds", """
            Square(ref x[0]);
            return x[0] * x[1];
            """, Members: """
            [Conditional("STRICT"), Conditional("TRACE")]
            static void Square(ref double v) => v *= v;
            """, Project: Project.Debug),

        new("ActiveArgumentOfAnAssertion", """
            Debug.Assert(Halve(x) > 0);
            return x[0] * x[1];
            """, Members: """
            static double Halve(double[] values) => values[0] /= 2;
            """),

        new("PlainArgumentsOfDebugAndTrace", """
            int at = 0;
            Debug.Assert(++at > 0);
            Trace.WriteLineIf(at++ > 10, "never");
            return x[at] * x[5];
            """),

        new("ArgumentOfAnAssertionInADebugBuild", """
            int at = 0;
            Debug.Assert(++at > 0);
            return x[at] * x[5];
            """, Project: Project.Debug),

        new("PartialMethodWithoutABody", """
            int at = 0;
            OnStart(at++);
            OnValue(x[1] *= 2);
            return x[at] * x[1];
            """, Members: """
            static partial void OnStart(int at);
            static partial void OnValue(double v);
            """),

        new("PartialMethodWithABody", """
            OnValue(ref x[1]);
            return x[0] * x[1];
            """, Members: """
            static partial void OnValue(ref double v);
            static partial void OnValue(ref double v) => v *= v;
            """),

        new("SymbolDefinedInTheFile", """
            int[] factor = [1];
            Tune(factor);
            return factor[0] * x[0] * x[1];
            """, Members: """
            [Conditional("TUNED")]
            static void Tune(int[] factor) => factor[0] = 4;
            """, Header: """
            #define TUNED
            """),

        new("SymbolUndefinedInTheFile", """
            int[] factor = [1];
            Tune(factor);
            return factor[0] * x[0] * x[1];
            """, Members: """
            [Conditional("DEBUG")]
            static void Tune(int[] factor) => factor[0] = 4;
            """, Header: """
            #undef DEBUG
            """, Project: Project.Debug),

        new("SymbolDefinedInTheFileForALambda", """
            int[] factor = [1];
            Action tune = () => Tune(factor);
            tune();
            return factor[0] * x[0] * x[1];
            """, Members: """
            [Conditional("TUNED")]
            static void Tune(int[] factor) => factor[0] = 4;
            """, Header: """
            #define TUNED
            """),

        new("ConditionalLocalFunction", """
            Scramble(x);
            return x[0] * x[1];

            [Conditional("DEBUG")]
            static void Scramble(double[] values) => values[0] *= values[2];
            """),

        new("OverrideOfAConditionalMethod", """
            int at = 0;
            new Loud().Note(at++);
            return x[at] * x[5];
            """, Types: """
            class Quiet { [Conditional("DEBUG")] public virtual void Note(int n) { } }
            sealed class Loud : Quiet { public override void Note(int n) { } }
            """),

        new("InTheStepOfALoop", """
            double sum = 0;
            for (int i = 0; i < x.Length; Skip(ref i), i++)
                sum += x[i] * x[i];
            return sum;
            """, Members: """
            [Conditional("DEBUG")]
            static void Skip(ref int i) => i++;
            """),
    ]);

    [TestCaseSource(nameof(Cases))]
    public void Holds(string name) => Cases.Check(name);
}
