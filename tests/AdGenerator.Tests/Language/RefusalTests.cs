namespace AdGenerator.Tests.Language;

/// <summary>A refusal is placed in the user's file and names its real cause.</summary>
[Parallelizable]
public class RefusalTests
{
    private static readonly Corpus Cases = new(
    [
        new("ActiveNullableLocal", """
            double? best = null;
            best = x[0];
            return best.Value * x[1];
            """, Refusal: "double?"),

        new("ActiveNullableSum", """
            double? total = 0;
            total += x[0];
            return total.Value * x[1];
            """, Refusal: "double?"),

        new("ActiveNullableChosenInALoop", """
            double? least = null;
            foreach (double v in x)
                if (least is null || v < least.Value)
                    least = v;
            return least ?? 0;
            """, Refusal: "double?"),

        new("ActiveArrayOfMatrices", """
            double[][,] blocks = [new double[1, 1]];
            blocks[0][0, 0] = x[0];
            return blocks[0][0, 0] * x[1];
            """, Refusal: "double[][,]"),

        new("ActiveValueInAStaticField", """
            last = x[0];
            return last * x[1];
            """, Members: """
            static double last;
            """, Refusal: "outlives"),

        new("ActiveValueInAList", """
            var values = new List<double>();
            values.Add(x[0]);
            return values[0];
            """, Refusal: "Add"),

        new("ActiveValueToADelegate", """
            return Shape(x[0]);
            """, Members: """
            static readonly Func<double, double> Shape = v => v * v;
            """, Refusal: "delegate"),

        new("ActiveValueToAVirtualMethod", """
            return new Curve().At(x[0]);
            """, Types: """
            class Curve { public virtual double At(double t) => t * t; }
            """, Refusal: "virtual"),

        new("ActiveValueAsADecimal", """
            return (double)(decimal)x[0];
            """, Refusal: "decimal"),

        new("ActiveValueAsDynamic", """
            dynamic value = x[0];
            return value * 2;
            """, Refusal: "dynamic"),

        new("ActiveValueInTry", """
            try { return x[0] * x[1]; }
            catch (ArithmeticException) { return 0; }
            """, Refusal: "try"),

        new("ActiveValueInLock", """
            double product;
            lock (typeof(Model))
                product = x[0] * x[1];
            return product;
            """, Refusal: "lock"),

        // Were this lambda taken for a message, the derivative would silently be zero.
        new("LazyMessageReadBackAsANumber", """
            return Parse(() => x[0].ToString("R")) * x[1];
            """, Members: """
            static double Parse(Func<string> text) => double.Parse(text());
            """, Refusal: "lambda"),
    ]);

    [TestCaseSource(nameof(Cases))]
    public void Holds(string name) => Cases.Check(name);
}
