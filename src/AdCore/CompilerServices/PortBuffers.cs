using System.Runtime.CompilerServices;

namespace AdGen.CompilerServices;

/// <summary>The memory behind the <see cref="RuleCall"/>s of one action: one call, or one for each element of an elementwise block.</summary>
internal readonly ref struct PortBuffers
{
    public const int StackLength = 24;

    private readonly RuleBlock block;
    private readonly ReadOnlySpan<int> slots;
    private readonly Span<int> starts;
    private readonly Scratch memory;
    private readonly Span<double> scalars;
    private readonly bool isElementwise;

    public PortBuffers(RuleBlock block, Span<int> starts, Span<double> stack, bool withDirections)
    {
        Recording recording = block.Recording;
        this.block = block;
        this.starts = starts;
        slots = block.EdgeSlots;
        isElementwise = block.RuleSet.IsElementwise && recording.Records[block.Position].HoldsObject;
        Count = isElementwise ? recording.SizeAt(block.Position) : 1;
        for (int port = 0; port < slots.Length; port++)
            starts[port + 1] = starts[port] + (isElementwise ? 1 : recording.Records[slots[port]].A == Record.Absent ? 0 : recording.SizeAt(slots[port]));

        int scalarCount = checked(Count * slots.Length), derivativeCount = checked(Count * Width);
        memory = new Scratch(checked(scalarCount + derivativeCount * (withDirections ? 2 : 1)), stack);
        scalars = memory.Span[..scalarCount];
        Derivatives = memory.Span.Slice(scalarCount, derivativeCount);
        Directions = memory.Span[(scalarCount + derivativeCount)..];
        for (int port = 0; port < slots.Length; port++)
        {
            if (isElementwise)
                Interleave(recording.ValuesAt(slots[port]), port, scalars);
            else
                scalars[port] = recording.Records[slots[port]].Value;
        }
    }

    /// <summary>The number of calls.</summary>
    public int Count { get; }

    public Span<double> Derivatives { get; }

    public Span<double> Directions { get; }

    private int Width => starts[^1];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RuleCall CallFor(int element) => new()
    {
        Block = block,
        Element = element,
        Starts = starts,
        Scalars = scalars.Slice(element * slots.Length, slots.Length),
        Derivatives = Derivatives.Slice(element * Width, Width),
        Directions = Directions.IsEmpty ? default : Directions.Slice(element * Width, Width),
    };

    public void Load(DerivativeField field, int fromPort, int toPort, Span<double> buffer)
    {
        for (int port = fromPort; port < toPort; port++)
        {
            if (starts[port] == starts[port + 1] || field.IsUntouched(slots[port]))
                continue;
            if (isElementwise)
                Interleave(field[slots[port]], port, buffer);
            else
                field[slots[port]].CopyTo(buffer[starts[port]..]);
        }
    }

    public void AddTo(DerivativeField field, int fromPort, int toPort)
    {
        for (int port = fromPort; port < toPort; port++)
        {
            if (starts[port] == starts[port + 1] || !block.Recording.State.IsMarked(slots[port]))
                continue;
            if (!isElementwise)
            {
                field.Add(slots[port], Derivatives[starts[port]..starts[port + 1]]);
                continue;
            }
            Span<double> total = field[slots[port]];
            for (int element = 0; element < Count; element++)
                total[total.Length == 1 ? 0 : element] += Derivatives[element * slots.Length + port];
        }
    }

    /// <summary>Moves the scalars that a replay set onto the tape. Other outputs are there already.</summary>
    public void StoreOutputValues()
    {
        for (int port = block.DependencyCount; port < slots.Length; port++)
        {
            if (!isElementwise)
            {
                block.Recording.Records[slots[port]].Value = scalars[port];
                continue;
            }
            double[] values = new double[Count];
            for (int element = 0; element < Count; element++)
                values[element] = scalars[element * slots.Length + port];
            block.Recording.SetValuesAt(slots[port], values);
        }
    }

    public void Dispose() => memory.Dispose();

    private void Interleave(ReadOnlySpan<double> values, int port, Span<double> buffer)
    {
        for (int element = 0; element < Count; element++)
            buffer[element * slots.Length + port] = values[values.Length == 1 ? 0 : element];
    }
}
