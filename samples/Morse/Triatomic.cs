using System.Numerics;

namespace Morse;

/// <summary>A model of a bent molecule XY₂, roughly the size of water: a Morse spring between each pair of atoms. Units are aJ, Å and radians.</summary>
public static class Triatomic
{
    public const double BondLength = 0.958;
    public const double Angle = 104.5 * Math.PI / 180;

    public static readonly Spring Bond = new(Depth: 0.85, Steepness: 2.2, Length: BondLength);
    public static readonly Spring Across = new(Depth: 0.25, Steepness: 2.0, Length: 2 * BondLength * Math.Sin(Angle / 2));

    /// <summary>Ordinary generic math, with nothing in it about derivatives.</summary>
    public static T Energy<T>(T r1, T r2, T angle) where T : IFloatingPointIeee754<T>
    {
        T across = T.Sqrt(r1 * r1 + r2 * r2 - T.CreateChecked(2) * r1 * r2 * T.Cos(angle));
        return Bond.Energy(r1) + Bond.Energy(r2) + Across.Energy(across);
    }
}

public sealed record Spring(double Depth, double Steepness, double Length)
{
    public T Energy<T>(T distance) where T : IFloatingPointIeee754<T>
    {
        T stretch = T.One - T.Exp(T.CreateChecked(-Steepness) * (distance - T.CreateChecked(Length)));
        return T.CreateChecked(Depth) * stretch * stretch;
    }
}
