namespace AdGen.Tests;

/// <summary>Hides code behind a delegate, where the generator cannot see it.</summary>
internal static class Hidden
{
    public static TResult Call<T, TResult>(Func<T, TResult> function, T argument) => function(argument);
}
