using System.Collections.Concurrent;

namespace AdGen.Forward;

/// <summary>
/// The monomials in some variables up to some order, in storage order, with the index tables for products. Written as
/// sorted lists of variables they form a tree: a child is its parent times a variable at or after the parent's last.
/// The tables of one order serve all lower ones, whose monomials come first.
/// </summary>
internal sealed class Monomials
{
    private const long MostCachedProducts = 1 << 26;
    private static readonly ConcurrentDictionary<(int Variables, int Order), Monomials> Cache = new();

    private readonly int[] degreeStarts, firstChild;
    private readonly long productCount;
    private readonly Lazy<int[]> successors;
    private readonly Lazy<int[][]> rows;

    private Monomials(int variables, int order)
    {
        (Variables, Order, productCount) = (variables, order, (long)Binomial(2.0 * variables, order));
        int count = (int)Binomial(variables, order);
        (Parent, Last, firstChild, degreeStarts) = (new int[count], new int[count], new int[count], new int[order + 2]);
        degreeStarts[1] = 1;
        for (int degree = 0, next = 1; degree < order; degreeStarts[++degree + 1] = next)
        {
            for (int m = degreeStarts[degree]; m < degreeStarts[degree + 1]; m++)
            {
                firstChild[m] = next;
                for (int variable = Last[m]; variable < variables; variable++, next++)
                    (Parent[next], Last[next]) = (m, variable);
            }
        }
        (successors, rows) = (new(BuildSuccessors), new(BuildRows));
    }

    public int Variables { get; }

    public int Order { get; }

    public int[] Parent { get; }

    public int[] Last { get; }

    /// <summary>
    /// For each monomial i of at most half the order, the index of its product with each j, from the first j of i's degree on.
    /// </summary>
    public int[][] Rows => rows.Value;

    public static Monomials Of(int variables, int order)
    {
        if (Cache.TryGetValue((variables, order), out Monomials? cached))
            return cached;
        ArgumentOutOfRangeException.ThrowIfNegative(variables);
        ArgumentOutOfRangeException.ThrowIfNegative(order);
        if (order > Taylor.MaxOrder)
            throw new ArgumentOutOfRangeException(nameof(order), $"A series of order {order} was asked for, and the limit is {Taylor.MaxOrder}.");
        (double count, double products) = (Binomial(variables, order), Binomial(2.0 * variables, order));
        if (count > Taylor.MaxCoefficients || products > Taylor.MaxProductTerms)
        {
            throw new ArgumentOutOfRangeException(nameof(order), FormattableString.Invariant(
                $"A series in {variables} variables to order {order} has {count:G9} coefficients, and {products:G9} terms in a product. The limits are {Taylor.MaxCoefficients} and {Taylor.MaxProductTerms}."));
        }
        if (Cache.Values.Sum(tables => tables.productCount) > MostCachedProducts)
            Cache.Clear();
        return Cache.GetOrAdd((variables, order), new Monomials(variables, order));
    }

    /// <summary>The index of the first monomial of a degree, which is the number of those below it.</summary>
    public int Start(int degree) => degreeStarts[degree];

    /// <summary>The product with a variable at or after the monomial's last.</summary>
    public int Child(int monomial, int variable) => firstChild[monomial] + variable - Last[monomial];

    /// <summary>The product with any variable.</summary>
    public int Successor(int monomial, int variable) => successors.Value[monomial * Variables + variable];

    /// <summary>The number of monomials in the given variables up to the given order.</summary>
    private static double Binomial(double variables, int order)
    {
        double count = 1;
        for (int k = 1; k <= order; k++)
            count = Math.Round(count * (variables + k) / k);
        return count;
    }

    private int[] BuildSuccessors()
    {
        int[] table = new int[Start(Order) * Variables];
        for (int m = 0; m < Start(Order); m++)
        {
            for (int variable = 0; variable < Variables; variable++)
                table[m * Variables + variable] = variable >= Last[m] ? Child(m, variable) : Child(table[Parent[m] * Variables + variable], Last[m]);
        }
        return table;
    }

    private int[][] BuildRows()
    {
        int[][] table = new int[Start(Order / 2 + 1)][];
        table[0] = [.. Enumerable.Range(0, Start(Order + 1))];
        for (int degree = 1; 2 * degree <= Order; degree++)
        {
            for (int i = Start(degree); i < Start(degree + 1); i++)
            {
                int[] row = table[i] = new int[Start(Order - degree + 1) - Start(degree)];
                ReadOnlySpan<int> parentRow = table[Parent[i]].AsSpan(Start(degree) - Start(degree - 1));
                for (int j = 0; j < row.Length; j++)
                    row[j] = Successor(parentRow[j], Last[i]);
            }
        }
        return table;
    }
}
