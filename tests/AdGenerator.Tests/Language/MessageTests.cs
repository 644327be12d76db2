namespace AdGenerator.Tests.Language;

/// <summary>An active number may be shown in a message, however the message is built.</summary>
[Parallelizable]
public class MessageTests
{
    private const string Ensure = """
        static void Ensure(bool holds, Func<string> message)
        {
            if (!holds)
                throw new InvalidOperationException(message());
        }
        """;

    private static readonly Corpus Cases = new(
    [
        new("InvariantMessage", """
            if (x[0] > 5)
                throw new ArgumentException(FormattableString.Invariant($"{x[0]} is above {5}"));
            return x[0] * x[1];
            """),

        new("InvariantMessageThatIsThrown", """
            if (x[0] < 5)
                throw new ArgumentException(FormattableString.Invariant($"{x[0]:E2} is below {5}"));
            return x[0] * x[1];
            """, Throws: typeof(ArgumentException)),

        new("MessageCreatedWithACulture", """
            if (x[0] > 5)
                throw new ArgumentException(string.Create(System.Globalization.CultureInfo.InvariantCulture, $"{x[0],8:F3} is too large"));
            return x[0] * x[1];
            """),

        // A type of the user's with one of AdGen's names makes the generator write global::, and in a hole a colon
        // starts the format.
        new("HoleWhereNamesMustBeQualified", """
            if (x[0] > 5)
                throw new ArgumentException($"{x[0]} is above {x[1]:F1}");
            return x[0] * x[1];
            """, Types: """
            struct Dual;
            struct Op;
            """),

        new("HolesWithStaticMembersAndConditionals", """
            if (x[0] > Limit)
                throw new ArgumentException(
                    $"{{{x[0]}}} is {(x[0] > 9 ? "far " : "")}above {Limit} ({Math.Round(x[1], 2)}, {DayOfWeek.Monday})");
            return x[0] * x[1];
            """, Members: """
            static readonly double Limit = 5;
            """),

        new("VerbatimMessageOverTwoLines", """
            if (x[0] > 5)
                throw new ArgumentException($@"The value ""{x[0]}"" is
                    too large for $ and #");
            return x[0] * x[1];
            """),

        new("MessageByToString", """
            if (x[0] > 5)
                throw new ArgumentException("Got " + x[0].ToString("G4") + " and " + (x[1] * x[2]));
            return x[0] * x[1];
            """),

        new("ExceptionOfTheUsersOwn", """
            if (x[0] < 5)
                throw new Divergence(x[0]).Inner;
            return x[0];
            """, Types: """
            sealed class Divergence(double residual) { public Exception Inner => new ArithmeticException($"Residual {residual}"); }
            """, Throws: typeof(ArithmeticException)),

        new("LazyMessageThatIsNotNeeded", """
            double variance = x[0] * x[1];
            Ensure(variance > 0, () => $"The variance {variance} of {x[0]} is not positive");
            return Math.Sqrt(variance);
            """, Members: Ensure),

        new("LazyMessageThatIsThrown", """
            Ensure(x[0] > 1, () => "Too small: " + x[0]);
            return x[0];
            """, Members: Ensure, Throws: typeof(InvalidOperationException)),

        new("LazyMessageInALoopOfAHelper", """
            return SumOfLogs(x);
            """, Members: $$"""
            static double SumOfLogs(double[] values)
            {
                double sum = 0;
                for (int i = 0; i < values.Length; i++)
                {
                    double v = values[i];
                    Ensure(v > 0, () => "Element " + i + " is " + v);
                    sum += Math.Log(v);
                }
                return sum;
            }
            {{Ensure}}
            """),

        new("LazyMessageHandedOn", """
            Require(x[0] > 0, () => "Negative: " + x[0]);
            return x[0] * x[1];
            """, Members: $$"""
            static void Require(bool holds, Func<string> message) => Ensure(holds, message);
            {{Ensure}}
            """),

        // The type of the exception is all that is compared, so it is chosen by the text.
        new("TextIsThatOfF", """
            double quarter = x[0] - x[0] + 0.25;
            throw Judge(FormattableString.Invariant($"[{quarter,6:F3}]"));
            """, Members: """
            static Exception Judge(string text) => text == "[ 0.250]" ? new TimeoutException() : new FormatException(text);
            """, Throws: typeof(TimeoutException)),
    ]);

    [TestCaseSource(nameof(Cases))]
    public void Holds(string name) => Cases.Check(name);
}
