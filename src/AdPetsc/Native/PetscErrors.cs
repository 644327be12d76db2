using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace AdGen.Petsc;

/// <summary>Carries errors across the border in both directions. An exception must not unwind through native code.</summary>
internal static unsafe class PetscErrors
{
    private const int CallbackFailed = 83;

    [ThreadStatic]
    private static ExceptionDispatchInfo? thrown;

    [ThreadStatic]
    private static string? message;

    public static void Check(int code, [CallerArgumentExpression(nameof(code))] string call = "")
    {
        (ExceptionDispatchInfo? exception, string? text, thrown, message) = (thrown, message, null, null);
        exception?.Throw();
        if (code != 0)
            throw new PetscException(code, $"PETSc's {call.Split('(')[0]} failed with code {code}: {text}");
    }

    /// <summary>Drops the text of an error that was ignored.</summary>
    public static void Forget() => message = null;

    /// <summary>Runs the body of a callback. The <see cref="Check"/> of the call that led to it throws what it threw.</summary>
    public static int Guard<T>(nint context, Action<T> callback) where T : class
    {
        try
        {
            if (thrown is null)
                callback((T)GCHandle.FromIntPtr(context).Target!);
        }
        catch (Exception exception)
        {
            thrown = ExceptionDispatchInfo.Capture(exception);
        }
        return thrown is null ? 0 : CallbackFailed;
    }

    /// <summary>Takes the place of the handler that prints. PETSc calls it at each level of its stack, the cause first.</summary>
    [UnmanagedCallersOnly]
    public static int Note(nint communicator, int line, byte* function, byte* file, int code, int level, byte* text, nint context)
    {
        message ??= $"{Marshal.PtrToStringUTF8((nint)text)?.Trim()} (in {Marshal.PtrToStringUTF8((nint)function)})";
        return code;
    }
}
