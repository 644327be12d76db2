using AdGen;

namespace GradBench;

internal readonly record struct Vec3(double X, double Y, double Z)
{
    public static Vec3 operator +(Vec3 a, Vec3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vec3 operator -(Vec3 a, Vec3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vec3 operator *(double scale, Vec3 a) => new(scale * a.X, scale * a.Y, scale * a.Z);

    public double Dot(Vec3 other) => X * other.X + Y * other.Y + Z * other.Z;

    public Vec3 Cross(Vec3 other) => new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);
}

internal readonly record struct Camera(Vec3 Rotation, Vec3 Center, double Focus, double PrincipalX, double PrincipalY, double K1, double K2);

internal static partial class Ba
{
    /// <summary>How far from a feature the camera sees a point.</summary>
    [Differentiable]
    public static (double X, double Y) Reprojection(Camera camera, Vec3 point, double weight, [Constant] double featureX, [Constant] double featureY)
    {
        Vec3 seen = Rotate(camera.Rotation, point - camera.Center);
        double x = seen.X / seen.Z, y = seen.Y / seen.Z, squaredRadius = x * x + y * y;
        double scale = camera.Focus * (1 + camera.K1 * squaredRadius + camera.K2 * squaredRadius * squaredRadius);
        return (weight * (scale * x + camera.PrincipalX - featureX), weight * (scale * y + camera.PrincipalY - featureY));
    }

    [Differentiable]
    public static double WeightError(double weight) => 1 - weight * weight;

    private static Vec3 Rotate(Vec3 rotation, Vec3 v)
    {
        double squaredAngle = rotation.Dot(rotation);
        if (squaredAngle == 0)
            return v + rotation.Cross(v);
        double angle = Math.Sqrt(squaredAngle), cos = Math.Cos(angle), sin = Math.Sin(angle);
        Vec3 axis = 1 / angle * rotation;
        return cos * v + sin * axis.Cross(v) + axis.Dot(v) * (1 - cos) * axis;
    }
}
