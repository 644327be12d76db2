using AdGen.Mpi;
using AdGen.Tests;

try
{
    Console.WriteLine(args is ["petsc"] ? PetscTests.SolveAndSurviveANullReference() : Ranks.Run(Scenarios.Named(args[0])));
    return 0;
}
catch (Exception exception)
{
    Console.WriteLine($"{exception.GetType().Name}: {exception.Message}");
    return 1;
}
