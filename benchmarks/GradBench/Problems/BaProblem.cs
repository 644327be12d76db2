using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using AdGen;

namespace GradBench;

/// <summary>Its derivative is a Jacobian in compressed rows.</summary>
internal sealed class BaProblem(int n, int m, int p, double[] camera, double[] point, double weight, double[] feature) : Problem
{
    private const int CameraSize = 11, PointSize = 3, RowSize = CameraSize + PointSize + 1, Shown = 30;

    private readonly Camera[] cameras = [.. Enumerable.Repeat(MemoryMarshal.Cast<double, Camera>(camera)[0], n)];
    private readonly Vec3[] points = [.. Enumerable.Repeat(MemoryMarshal.Cast<double, Vec3>(point)[0], m)];
    private readonly double[] weights = [.. Enumerable.Repeat(weight, p)];
    private readonly (double X, double Y)[] features = [.. Enumerable.Repeat((feature[0], feature[1]), p)];
    private readonly double[] residuals = new double[3 * p], entries = new double[(2 * RowSize + 1) * p];
    private readonly int[] rows = new int[3 * p + 1], columns = new int[(2 * RowSize + 1) * p];

    public override double[] Plain()
    {
        for (int i = 0; i < p; i++)
        {
            (residuals[2 * i], residuals[2 * i + 1]) = Ba.Reprojection(cameras[i % n], points[i % m], weights[i], features[i].X, features[i].Y);
            residuals[2 * p + i] = Ba.WeightError(weights[i]);
        }
        return residuals;
    }

    public override double[] Generated()
    {
        for (int i = 0; i < p; i++)
        {
            (int seenBy, int seen) = (i % n, i % m);
            for (int axis = 0; axis < 2; axis++)
            {
                Span<double> row = Row(i, axis, seenBy, seen);
                row.Clear();
                Ba.AdjointOfReprojection(cameras[seenBy], points[seen], weights[i], features[i].X, features[i].Y, 1 - axis, axis,
                    ref MemoryMarshal.Cast<double, Camera>(row)[0], ref MemoryMarshal.Cast<double, Vec3>(row[CameraSize..])[0], ref row[^1]);
            }
            Ba.GradientOfWeightError(weights[i], out WeightEntry(i));
        }
        return entries;
    }

    public override double[] Taped()
    {
        var x = new AdScalar[RowSize];
        for (int i = 0; i < p; i++)
        {
            using Tape tape = Tape.Begin();
            ReadOnlySpan<double> values = [.. MemoryMarshal.Cast<Camera, double>(cameras.AsSpan(i % n, 1)), .. MemoryMarshal.Cast<Vec3, double>(points.AsSpan(i % m, 1)), weights[i]];
            for (int j = 0; j < RowSize; j++)
                x[j] = tape.Variable(values[j]);
            (AdScalar errorX, AdScalar errorY) = Ba.Reprojection<AdScalar>(x[..CameraSize], x[CameraSize..^1], x[^1], features[i].X, features[i].Y);
            for (int axis = 0; axis < 2; axis++)
            {
                Gradients gradients = tape.Gradient(axis == 0 ? errorX : errorY);
                Span<double> row = Row(i, axis, i % n, i % m);
                for (int j = 0; j < RowSize; j++)
                    row[j] = gradients[x[j]];
            }
            WeightEntry(i) = tape.Gradient(Ba.WeightError<AdScalar>(x[^1]))[x[^1]];
        }
        return entries;
    }

    public override JsonNode WritePlain(double[] values) => new JsonObject
    {
        ["reproj_error"] = new JsonObject { ["elements"] = Json.Array(values[..2]), ["repeated"] = p },
        ["w_err"] = new JsonObject { ["element"] = values[2 * p], ["repeated"] = p },
    };

    public override JsonNode WriteDerivative(double[] values) => new JsonObject
    {
        ["rows"] = Ends([.. rows.Select(row => (double)row)]),
        ["cols"] = Ends([.. columns.Select(column => (double)column)]),
        ["vals"] = Ends(values),
    };

    private static JsonArray Ends(double[] values) => Json.Array(values.Take(Shown).Append(values[^1]));

    /// <summary>Sets out a row of a reprojection error, and gives its entries.</summary>
    private Span<double> Row(int observation, int axis, int seenBy, int seen)
    {
        (int start, int ofCamera, int ofPoint) = ((2 * observation + axis) * RowSize, seenBy * CameraSize, n * CameraSize + seen * PointSize);
        rows[2 * observation + axis + 1] = start + RowSize;
        Span<int> own = columns.AsSpan(start, RowSize);
        for (int j = 0; j < CameraSize; j++)
            own[j] = ofCamera + j;
        for (int j = 0; j < PointSize; j++)
            own[CameraSize + j] = ofPoint + j;
        own[^1] = WeightColumn(observation);
        return entries.AsSpan(start, RowSize);
    }

    private ref double WeightEntry(int observation)
    {
        int at = 2 * p * RowSize + observation;
        (rows[2 * p + observation + 1], columns[at]) = (at + 1, WeightColumn(observation));
        return ref entries[at];
    }

    private int WeightColumn(int observation) => n * CameraSize + m * PointSize + observation;
}
