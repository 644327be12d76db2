using ScottPlot;

namespace GradBench;

/// <summary>Each derivative's time over that of plain C++, on a logarithmic scale.</summary>
internal static class Chart
{
    private const double Lowest = 0.1;

    public static void Save(List<Timings> rows, string path)
    {
        var plot = new Plot();
        (string Name, string Color, Func<Timings, double> Time)[] tools = [("AdGen, generated", "#1b6ca8", row => row.Generated), ("AdGen, tape", "#8fbcdb", row => row.Taped), ("ADOL-C", "#b0b0b0", row => row.AdolC)];
        foreach ((int place, (string name, string color, Func<Timings, double> time)) in tools.Index())
        {
            plot.Add.Bars(rows.Select((row, index) => new Bar
            {
                Position = index + 0.28 * (place - 1),
                Size = 0.28,
                Value = Height(time(row) / row.Cpp),
                Label = time(row) / row.Cpp is var ratio and < 10 ? $"{ratio:F1}" : $"{time(row) / row.Cpp:F0}",
                FillColor = Color.FromHex(color),
                LineWidth = 0,
            }).ToList()).LegendText = name;
        }
        plot.Add.HorizontalLine(Height(1), 1, Colors.Black, LinePattern.Dashed);
        plot.Axes.Bottom.SetTicks([.. rows.Select((_, index) => (double)index)], [.. rows.Select(row => row.Name)]);
        plot.Axes.Left.SetTicks([Height(0.1), Height(1), Height(10), Height(100)], ["0.1", "1", "10", "100"]);
        plot.Axes.SetLimits(-0.6, rows.Count - 0.4, 0, Height(1000));
        plot.YLabel("derivative ÷ plain C++ (lower is faster)");
        plot.HideGrid();
        plot.ShowLegend(Alignment.UpperLeft, Orientation.Horizontal);
        plot.SavePng(path, 960, 400);
    }

    private static double Height(double ratio) => Math.Log10(ratio / Lowest);
}
