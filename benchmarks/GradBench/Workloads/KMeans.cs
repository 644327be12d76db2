using AdGen;

namespace GradBench;

internal static partial class KMeans
{
    /// <summary>The sum of each point's squared distance to the nearest centroid. The centroids lie one after another.</summary>
    [Differentiable]
    public static double Cost(double[][] points, double[] centroids, int d)
    {
        double cost = 0;
        foreach (double[] point in points)
        {
            double nearest = double.PositiveInfinity;
            for (int c = 0; c < centroids.Length / d; c++)
            {
                double distance = 0;
                for (int j = 0; j < d; j++)
                {
                    double difference = point[j] - centroids[c * d + j];
                    distance += difference * difference;
                }
                if (distance < nearest)
                    nearest = distance;
            }
            cost += nearest;
        }
        return cost;
    }
}
