using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace AdGen;

/// <summary>Where a record's operands are.</summary>
internal enum Form
{
    /// <summary>f(slot A, slot B).</summary>
    Binary,

    /// <summary>f(slot A, constant).</summary>
    ConstantRight,

    /// <summary>f(constant, slot A).</summary>
    ConstantLeft,

    /// <summary>Element B of the array in slot A, which is object C.</summary>
    Element,

    // The rest compute nothing. A is the index of the object in the slot, or negative for a scalar.
    Input,
    Constant,

    /// <summary>Output C of block B.</summary>
    Output,
}

/// <summary>One variable of a recording and how it came about. Its position in the recording is its slot.</summary>
[StructLayout(LayoutKind.Explicit)]
internal struct Record
{
    public const int FormBits = 3;
    public const int GuardFlag = 1 << 16;
    public const int NoObject = -1;

    /// <summary>In place of an object: the argument was null.</summary>
    public const int Absent = -2;

    [FieldOffset(0)] public double Value;
    [FieldOffset(8)] public long Payload;
    [FieldOffset(8)] public double Constant;
    [FieldOffset(8)] public int B;
    [FieldOffset(12)] public int C;
    [FieldOffset(16)] public int A;
    [FieldOffset(20)] public int Header;

    /// <summary>The function and the form in one number, for a single switch.</summary>
    public readonly int Code => Header & (GuardFlag - 1);

    public readonly Form Form => (Form)(Header & ((1 << FormBits) - 1));

    public readonly Function Function => Function.ById(Code >> FormBits);

    /// <summary>Whether the program branched on the value, so that a replay must reproduce it.</summary>
    public readonly bool IsGuard => (Header & GuardFlag) != 0;

    public readonly bool IsOperation => Form <= Form.Element;

    public readonly bool HoldsObject => !IsOperation && A >= 0;

    /// <summary>Asks for a record some way off. The processor's own prefetcher stops at each page, and a stray address does no harm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Prefetch(ref Record from, int distance)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0((Record*)Unsafe.AsPointer(ref from) + distance);
    }

    public static long Pair(int b, int c) => new Record { B = b, C = c }.Payload;
}
