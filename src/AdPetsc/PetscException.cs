namespace AdGen.Petsc;

/// <summary>PETSc reported an error, such as a method that it does not have. The tape stays usable.</summary>
public sealed class PetscException : InvalidOperationException
{
    internal PetscException(int code, string message)
        : base(message) => ErrorCode = code;

    /// <summary>PETSc's own code for the error.</summary>
    public int ErrorCode { get; }
}
