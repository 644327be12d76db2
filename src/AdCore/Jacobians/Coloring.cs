namespace AdGen;

/// <summary>
/// Groups the columns of a pattern so that none in a group share a row, which lets one tangent give them all. Rows that
/// are too long for that are grouped likewise, and got from adjoints.
/// </summary>
internal sealed class Coloring
{
    public const int None = -1;

    /// <param name="pattern">What to colour.</param>
    /// <param name="longest">The length of the longest rows that are got from tangents.</param>
    public Coloring(SparsityPattern pattern, int longest)
    {
        SparsityPattern transposed = pattern.Transposed();
        ColumnColors = Greedy(transposed, pattern, _ => true, row => pattern.Row(row).Length <= longest);
        RowColors = Greedy(pattern, transposed, row => pattern.Row(row).Length > longest, _ => true);
        (ColumnColorCount, RowColorCount) = (ColumnColors.Append(None).Max() + 1, RowColors.Append(None).Max() + 1);
    }

    public int[] ColumnColors { get; }

    /// <summary><see cref="None"/> for a row that is got from tangents.</summary>
    public int[] RowColors { get; }

    public int ColumnColorCount { get; }

    public int RowColorCount { get; }

    /// <summary>Chooses by lower bounds: the longest row for tangents, and the longest column for adjoints alone.</summary>
    public static Coloring Best(SparsityPattern pattern)
    {
        int[] lengths = [.. Enumerable.Range(0, pattern.RowCount).Select(row => pattern.Row(row).Length).OrderDescending(), 0], heights = new int[pattern.ColumnCount + 1];
        Array.ForEach(pattern.Columns, column => heights[column]++);
        (int longRows, int longest) = lengths.Index().MinBy(choice => choice.Index + choice.Item);
        return new Coloring(pattern, heights.Max() < longRows + longest ? 0 : longest);
    }

    /// <summary>Gives each item the lowest colour that no other item of any of its groups has.</summary>
    private static int[] Greedy(SparsityPattern groupsOfItems, SparsityPattern itemsOfGroups, Func<int, bool> hasItem, Func<int, bool> hasGroup)
    {
        int[] colors = new int[groupsOfItems.RowCount], takenFor = new int[colors.Length + 1];
        Array.Fill(colors, None);
        Array.Fill(takenFor, None);
        foreach (int item in Enumerable.Range(0, colors.Length).Where(hasItem))
        {
            bool isInAGroup = false;
            foreach (int group in groupsOfItems.Row(item))
            {
                isInAGroup |= hasGroup(group);
                foreach (int other in hasGroup(group) ? itemsOfGroups.Row(group) : [])
                {
                    if (colors[other] != None)
                        takenFor[colors[other]] = item;
                }
            }
            colors[item] = isInAGroup ? takenFor.AsSpan().IndexOfAnyExcept(item) : None;
        }
        return colors;
    }
}
