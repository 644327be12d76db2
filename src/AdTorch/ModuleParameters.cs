using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AdGen.Torch;

/// <summary>A module's trainable tensors as one flat vector. TorchSharp cannot run a module on other tensors, so values are written in and taken back.</summary>
internal sealed class ModuleParameters
{
    // Two modules may share a layer.
    private static readonly Lock Gate = new();

    private readonly nn.Module module;
    private readonly ScalarType type;

    public ModuleParameters(nn.Module module, ScalarType type)
    {
        (this.module, this.type, Leaves) = (module, type, Trainable(module));
        if (Array.Find(Leaves, leaf => leaf.dtype != type || leaf.device_type != TorchSharp.DeviceType.CPU) is { } other)
            throw new ArgumentException($"The module has a {other.dtype} parameter on {other.device}, but they must all be {type} on the CPU. Convert it with module.to(...).", nameof(module));
        Tensor[] plain = Array.FindAll(Leaves, leaf => leaf.numel() > 0 && leaf.is_contiguous());
        if (plain.DistinctBy(leaf => Unsafe.ByteOffset(ref Unsafe.NullRef<byte>(), ref MemoryMarshal.GetReference(leaf.bytes))).Count() < plain.Length)
            throw new ArgumentException("Two parameters of the module share their memory. To tie weights, use one layer twice.", nameof(module));
        Count = checked((int)Leaves.Sum(leaf => leaf.numel()));
    }

    public Tensor[] Leaves { get; }

    public int Count { get; }

    public double[] Read() => [.. Leaves.SelectMany(Tensors.Flatten)];

    public void Keep(double[] values) => Borrow(null, () => Write(values));

    /// <summary>Runs an action with other values in the module, if some are given, and no gradients. Afterwards it has its own again.</summary>
    public T Borrow<T>(double[]? values, Func<T> action)
    {
        using Lock.Scope exclusive = Gate.EnterScope();
        using TorchSharp.DisposeScope scope = NewDisposeScope();
        if (!Trainable(module).SequenceEqual(Leaves, ReferenceEqualityComparer.Instance) || Array.Exists(Leaves, leaf => leaf.IsInvalid || leaf.dtype != type))
            throw new InvalidOperationException("The module's parameters have been replaced, frozen, converted or disposed since it was wrapped. Make a new TorchModule.");
        if (values is null)
            return action();
        (double[] own, Tensor?[] gradients) = (Read(), Array.ConvertAll(Leaves, leaf => leaf.grad));
        try
        {
            Array.ForEach(Leaves, leaf => leaf.grad = null);
            Write(values);
            return action();
        }
        finally
        {
            Write(own);
            for (int i = 0; i < Leaves.Length; i++)
                Leaves[i].grad = gradients[i];
        }
    }

    private static Tensor[] Trainable(nn.Module module) => [.. module.parameters().Where(parameter => parameter.IsInvalid || parameter.requires_grad).Distinct<Tensor>(ReferenceEqualityComparer.Instance)];

    private bool Write(ReadOnlySpan<double> values)
    {
        using IDisposable untracked = no_grad();
        foreach (Tensor leaf in Leaves)
        {
            leaf.copy_(Tensors.From(values[..(int)leaf.numel()], leaf.shape, type));
            values = values[(int)leaf.numel()..];
        }
        return true;
    }
}
