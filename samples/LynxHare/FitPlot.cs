using ScottPlot;

namespace LynxHare;

internal static class FitPlot
{
    public static void Save(double[] controls, string path)
    {
        double[][] states = [.. LotkaVolterra.Simulate(controls).Select(state => state.ToArray())];
        double[] times = [.. states.Select((_, step) => Pelts.FirstYear + (double)step / LotkaVolterra.StepsPerYear)];
        double[] years = [.. Pelts.Hare.Select((_, year) => (double)(Pelts.FirstYear + year))];

        using var plot = new Plot();
        (string Name, IReadOnlyList<double> Data, Color Color)[] species = [("Hare", Pelts.Hare, Color.FromHex("#1f77b4")), ("Lynx", Pelts.Lynx, Color.FromHex("#d95f02"))];
        foreach ((int index, (string name, IReadOnlyList<double> data, Color color)) in species.Index())
        {
            var fit = plot.Add.ScatterLine(times, Array.ConvertAll(states, state => state[index]), color);
            (fit.LegendText, fit.LineWidth) = ($"{name}, model", 2);
            var points = plot.Add.ScatterPoints(years, data.ToArray(), color);
            (points.LegendText, points.MarkerSize) = ($"{name}, data", 8);
        }
        plot.Title("Lotka–Volterra fitted to Hudson's Bay Company pelts");
        plot.XLabel("Year");
        plot.YLabel("Pelts (thousands)");
        plot.Axes.Bottom.SetTicks([.. years.Where(year => year % 5 == 0)], [.. years.Where(year => year % 5 == 0).Select(year => $"{year}")]);
        plot.ShowLegend(Alignment.UpperRight);
        plot.SavePng(path, 900, 450);
    }
}
