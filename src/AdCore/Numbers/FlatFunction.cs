using System.Numerics;
using AdGen.Elementary;

namespace AdGen;

/// <summary>A number type that can pass its derivatives through a <see cref="FlatFunction"/>. Any one value of the type answers for all.</summary>
internal interface IFlatFunctionCaller<T>
{
    T[] Call(FlatFunction function, T[] arguments);
}

/// <summary>A function from doubles to doubles whose derivatives are known up to some order. Beyond that they throw.</summary>
internal abstract class FlatFunction
{
    public abstract string Name { get; }

    public abstract int OutputSize { get; }

    /// <summary>The function that takes a point and then a direction, and gives the tangent.</summary>
    public abstract FlatFunction Derivative { get; }

    /// <summary>Set once a tape holds on to the function.</summary>
    public virtual bool IsKept { get; set; }

    /// <summary>Whether <see cref="Tangent"/> works, and so every order can be had.</summary>
    public virtual bool HasEveryOrder => false;

    /// <summary>Whether <see cref="Tangent"/> reads the outputs that it is given.</summary>
    public virtual bool TangentReadsOutputs => false;

    /// <summary>The tangent in any number type.</summary>
    public virtual T[] Tangent<T>(T[] point, T[] outputs, T[] direction) where T : IFloatingPointIeee754<T> => throw new NotSupportedException();

    public abstract double[] Value(double[] point);

    public abstract double[] Adjoint(double[] point, double[] weights);

    public T[] Call<T>(T[] arguments) where T : IFloatingPointIeee754<T> => T.Zero is IFlatFunctionCaller<T> caller
        ? caller.Call(this, arguments)
        : Array.ConvertAll(Value(Array.ConvertAll(arguments, Rules.Primal)), Rules.Constant<T>);
}
