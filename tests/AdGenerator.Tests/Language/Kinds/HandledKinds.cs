using Kind = Microsoft.CodeAnalysis.OperationKind;

namespace AdGenerator.Tests.Language;

/// <summary>Bodies that are executed, each with the kinds of operation that it shows to be handled.</summary>
internal static class HandledKinds
{
    public static readonly Case[] Cases =
    [
        new("Arithmetic", """
            double scaled = -x[0] * 2;
            return Math.Sin(scaled) / x[1];
            """,
            Shows:
            [
                Kind.MethodBody, Kind.Block, Kind.VariableDeclarationGroup, Kind.VariableDeclaration,
                Kind.VariableDeclarator,
                Kind.VariableInitializer, Kind.Return, Kind.Literal, Kind.Conversion, Kind.ArrayElementReference,
                Kind.LocalReference, Kind.ParameterReference, Kind.Unary, Kind.Binary, Kind.Invocation, Kind.Argument,
            ]),

        new("Assignments", """
            double value;
            value = x[0];
            value *= x[1]++;
            _ = --value;
            ;
            return value * x[1];
            """,
            Shows:
            [
                Kind.ExpressionStatement, Kind.SimpleAssignment, Kind.CompoundAssignment, Kind.Increment,
                Kind.Decrement,
                Kind.Discard, Kind.Empty,
            ]),

        new("Branches", """
            double sum = 0;
            for (int i = 0; i < x.Length; i++)
            {
                if (x[i] < 1)
                    continue;
                switch (i)
                {
                    case 0:
                        throw new InvalidOperationException();
                    default:
                        sum += x[i] * x[i];
                        break;
                }
            }
            return sum;
            """,
            Shows:
            [
                Kind.Loop, Kind.Conditional, Kind.Branch, Kind.Switch, Kind.SwitchCase, Kind.CaseClause, Kind.Throw
            ]),

        new("Arrays", """
            double[] pair = new double[] { x[0], x[1] };
            Span<double> joined = [.. pair, .. x[4..]];
            return joined[^1] * joined[0] * joined.Length;
            """,
            Shows:
            [
                Kind.ArrayCreation, Kind.ArrayInitializer, Kind.CollectionExpression, Kind.Spread, Kind.Range,
                Kind.ImplicitIndexerReference, Kind.PropertyReference,
            ]),

        // Roslyn has no kind for stackalloc.
        new("Stackalloc", """
            Span<double> scratch = stackalloc double[1];
            scratch[0] = x[0] * x[1];
            return scratch[0];
            """,
            Shows: [Kind.None]),

        new("Tuples", """
            var (a, b) = (x[0], x[1]);
            (int, string) key = (x.Length, "six");
            return key == (6, "six") ? a * b : a;
            """,
            Shows: [Kind.Tuple, Kind.DeconstructionAssignment, Kind.DeclarationExpression, Kind.TupleBinary]),

        new("Objects", """
            var bag = new Bag { Items = { 2, 3 } };
            Point point = default(Point) with { X = x[bag.Items[1]] };
            return point.X * x[0];
            """, Types: """
            sealed class Bag { public readonly List<int> Items = []; }
            record struct Point(double X);
            """,
            Shows:
            [
                Kind.ObjectCreation, Kind.ObjectOrCollectionInitializer, Kind.MemberInitializer, Kind.InstanceReference,
                Kind.FieldReference, Kind.With, Kind.DefaultValue,
            ]),

        new("Declarations", """
            var gain = new Gain(x[0]);
            return gain.Value * gain.Offset * gain.Scale;
            """, Types: """
            struct Gain
            {
                public double Value, Offset = 2;
                public double Scale { get; } = 3;
                public Gain(double value, double power = 2) { Value = Math.Pow(value, power); }
            }
            """,
            Shows: [Kind.ConstructorBody, Kind.FieldInitializer, Kind.PropertyInitializer, Kind.ParameterInitializer]),

        new("LocalFunctionWithAnAttribute", """
            return Square(x[0]) * x[1];

            [MethodImpl(MethodImplOptions.NoInlining)]
            static double Square(double v) => v * v;
            """,
            Shows: [Kind.LocalFunction, Kind.Attribute]),

        new("GenericLocalFunction", """
            return Make<Settings>().Gain * x[0] * x[1];

            static T Make<T>() where T : new() => new T();
            """, Types: """
            sealed class Settings { public double Gain = 3; }
            """,
            Shows: [Kind.TypeParameterObjectCreation], Refusal: "generic"),

        new("Delegates", """
            Func<int, int> next = n => n + 1;
            Func<int, int> size = Math.Abs;
            return x[next(1)] * x[size(-3)];
            """,
            Shows: [Kind.AnonymousFunction, Kind.DelegateCreation, Kind.MethodReference]),

        new("Events", """
            var bell = new Bell();
            int rings = 0;
            bell.Rung += () => rings += 2;
            bell.Ring();
            return x[rings] * x[1];
            """, Types: """
            sealed class Bell
            {
                public event Action? Rung;
                public void Ring() => Rung?.Invoke();
            }
            """,
            Shows: [Kind.EventAssignment, Kind.EventReference]),

        new("Nulls", """
            string? name = null;
            int before = name?.Length ?? 1;
            name ??= "abc";
            return x[before] * x[name.Length];
            """,
            Shows: [Kind.Coalesce, Kind.CoalesceAssignment, Kind.ConditionalAccess, Kind.ConditionalAccessInstance]),

        new("AnonymousObjectInALocal", """
            var term = new { Index = 2, Weight = 1.5 };
            return term.Weight * x[term.Index] * x[0];
            """,
            Shows: [Kind.AnonymousObjectCreation], Refusal: "anonymous type"),

        new("Query", """
            double product = 1;
            foreach (int i in from n in Enumerable.Range(0, 6) where n % 2 == 1 select n)
                product *= x[i];
            return product;
            """,
            Shows: [Kind.TranslatedQuery]),

        new("Dynamic", """
            dynamic capacity = 4;
            dynamic list = new List<int>(capacity);
            list.Add(1);
            list[0] += 2;
            return x[(int)list[0]] * x[(int)list.Count];
            """,
            Shows:
            [
                Kind.DynamicObjectCreation,
                Kind.DynamicMemberReference,
                Kind.DynamicInvocation,
                Kind.DynamicIndexerAccess
            ]),

        new("FactsAboutTypes", """
            object boxed = 2;
            return typeof(int).Name.Length * x[0] + sizeof(long) * x[1] + nameof(boxed).Length * x[2] + (boxed is int ? x[3] : x[4]);
            """,
            Shows: [Kind.TypeOf, Kind.SizeOf, Kind.NameOf, Kind.IsType]),

        new("InterpolatedString", """
            int count = 12;
            string text = $"n = {count,4}";
            return text.Length * x[0] * x[1];
            """,
            Shows: [Kind.InterpolatedString, Kind.InterpolatedStringText, Kind.Interpolation]),

        new("InterpolatedStringHandler", """
            var builder = new System.Text.StringBuilder();
            int count = 9;
            builder.Append($"first {count++}, " + $"then {count}");
            return builder.Length * x[0] + count * x[1];
            """,
            Shows:
            [
                Kind.InterpolatedStringHandlerCreation, Kind.InterpolatedStringAddition,
                Kind.InterpolatedStringAppendLiteral,
                Kind.InterpolatedStringAppendFormatted, Kind.InterpolatedStringHandlerArgumentPlaceholder,
            ]),

        new("Utf8String", """
            ReadOnlySpan<byte> digits = "31"u8;
            return x[digits[0] - '0'] * x[digits[1] - '0'];
            """,
            Shows: [Kind.Utf8String]),

        new("InlineArray", """
            Two indices = default;
            indices[1] = 4;
            return x[indices[0]] * x[indices[^1]];
            """, Types: """
            [InlineArray(2)] struct Two { private int first; }
            """,
            Shows: [Kind.InlineArrayAccess]),

        new("Patterns", """
            object setting = "fast";
            double factor = setting switch { int or long => x[0], string { Length: 4 } => x[1], _ => x[2] };
            return factor is > 1 and not 2 and var large ? large * large : factor;
            """,
            Shows:
            [
                Kind.IsPattern, Kind.ConstantPattern, Kind.DeclarationPattern, Kind.RecursivePattern,
                Kind.PropertySubpattern,
                Kind.DiscardPattern, Kind.NegatedPattern, Kind.BinaryPattern, Kind.RelationalPattern, Kind.TypePattern,
                Kind.SwitchExpression, Kind.SwitchExpressionArm,
            ]),

        new("ListPattern", """
            int[] shape = [2, 3, 4];
            return shape is [2, .., > 3] ? x[0] * x[1] : x[2];
            """,
            Shows: [Kind.ListPattern, Kind.SlicePattern]),

        new("TryCatchFinally", """
            int at = 0;
            try
            {
                try { at = int.Parse("?"); }
                catch (FormatException) when (at == 0) { at += 2; throw; }
            }
            catch (Exception error) { at += error is FormatException ? 1 : 0; }
            finally { at++; }
            return x[at] * x[0];
            """,
            Shows: [Kind.Try, Kind.CatchClause]),

        new("UsingStatement", """
            int at;
            using (var reader = new System.IO.StringReader("3"))
                at = reader.Read() - '0';
            return x[at] * x[0];
            """,
            Shows: [Kind.Using]),

        new("UsingDeclaration", """
            int[] at = [1];
            {
                using var scope = new Scope(at);
                at[0] *= 2;
            }
            return x[at[0]] * x[0];
            """, Types: """
            sealed class Scope(int[] count) : IDisposable { public void Dispose() => count[0]++; }
            """,
            Shows: [Kind.UsingDeclaration]),

        new("Lock", """
            int at = 1;
            var gate = new System.Threading.Lock();
            lock (gate)
                at += 2;
            return x[at] * x[0];
            """,
            Shows: [Kind.Lock]),

        // What a differentiated body may not hold is still fine in the plain methods that it calls.
        new("RefusedKindsInPlainHelpers", """
            return x[Jump()] * x[Wait().Result] * x[Point()] * x[Yield().First()];
            """, Members: """
            static int Jump() { goto done; done: return 1; }
            static async System.Threading.Tasks.Task<int> Wait() => await System.Threading.Tasks.Task.FromResult(2);
            static unsafe int Point() { int n = 3; return *&n; }
            static IEnumerable<int> Yield() { yield return 4; }
            """),
    ];
}
