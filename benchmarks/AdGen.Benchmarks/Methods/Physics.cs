namespace AdGen.Methods;

public readonly record struct Vec3(double X, double Y, double Z)
{
    public double Length => Math.Sqrt(Dot(this));

    public static Vec3 operator +(Vec3 a, Vec3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vec3 operator -(Vec3 a, Vec3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vec3 operator *(double scale, Vec3 a) => new(scale * a.X, scale * a.Y, scale * a.Z);

    public double Dot(Vec3 other) => X * other.X + Y * other.Y + Z * other.Z;

    public Vec3 Cross(Vec3 other) => new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);
}

public static partial class Physics
{
    [Differentiable]
    public static double NBody(double[] x)
    {
        int n = x.Length / 3;
        Vec3[] positions = new Vec3[n], velocities = new Vec3[n];
        for (int i = 0; i < n; i++)
            positions[i] = new Vec3(x[3 * i], x[3 * i + 1], x[3 * i + 2]);
        for (int step = 0; step < 10; step++)
        {
            for (int i = 0; i < n; i++)
            {
                for (int j = i + 1; j < n; j++)
                {
                    Vec3 gap = positions[j] - positions[i];
                    double distance = gap.Length + 0.1;
                    Vec3 kick = 0.01 / (distance * distance * distance) * gap;
                    velocities[i] += kick;
                    velocities[j] -= kick;
                }
            }
            for (int i = 0; i < n; i++)
                positions[i] += 0.01 * velocities[i];
        }
        return velocities.Sum(velocity => velocity.Dot(velocity));
    }

    [Differentiable]
    public static double QuaternionRotation(double[] x)
    {
        var axis = new Vec3(x[0], x[1], x[2]);
        (double sin, double cos) = Math.SinCos(x[3] / 2);
        Vec3 imaginary = sin / axis.Length * axis, point = new(x[4], x[5], x[6]);
        for (int turn = 0; turn < 16; turn++)
        {
            Vec3 twice = 2 * imaginary.Cross(point);
            point = point + cos * twice + imaginary.Cross(twice);
        }
        return (point with { Z = 1 }).Length;
    }

    [Differentiable]
    public static double HeatEquation(double[] x)
    {
        double[] u = [.. x], next = new double[x.Length];
        for (int step = 0; step < 50; step++)
        {
            for (int i = 1; i < u.Length - 1; i++)
                next[i] = u[i] + 0.2 * (u[i - 1] - 2 * u[i] + u[i + 1]);
            Array.Copy(next, 1, u, 1, u.Length - 2);
        }
        return u.Max() - u.Average();
    }

    [Differentiable]
    public static double LennardJones(double[] x)
    {
        double energy = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            for (int j = 0; j < i; j += 2)
            {
                double dx = x[i] - x[j] + (i - j) * 0.6, dy = x[i + 1] - x[j + 1], r2 = dx * dx + dy * dy;
                if (r2 > 100)
                    continue;
                double inverse6 = 1 / (r2 * r2 * r2);
                energy += 4 * inverse6 * (inverse6 - 1);
            }
        }
        return energy;
    }

    [Differentiable]
    public static double Projectile(double[] x)
    {
        double range = 0, height = 0, u = 20 * x[0], v = 20 * x[1];
        while (true)
        {
            Accelerate(x[2] / 100, ref u, ref v);
            if (height + 0.01 * v < 0)
                return range - height * u / v;
            range += 0.01 * u;
            height += 0.01 * v;
        }
    }

    private static void Accelerate(in double drag, ref double u, ref double v)
    {
        double speed = Math.Sqrt(u * u + v * v);
        u -= 0.01 * drag * speed * u;
        v -= 0.01 * (9.81 + drag * speed * v);
    }
}
