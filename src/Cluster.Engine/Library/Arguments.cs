using System.Runtime.CompilerServices;
using Cluster.Engine.Training;

namespace Cluster.Engine.Library;

/// <summary>Checks of what a program passes to the library. Each returns the value that it has checked.</summary>
internal static class Arguments
{
    public static T NotNull<T>(T? value, [CallerArgumentExpression(nameof(value))] string name = "")
        where T : class => value ?? throw new ArgumentNullException(name);

    /// <summary>Copies a sequence, so that the caller cannot change it afterwards. No item may be null.</summary>
    public static IReadOnlyList<T> Copy<T>(
        IEnumerable<T> items,
        [CallerArgumentExpression(nameof(items))] string name = ""
    )
        where T : class
    {
        T[] copy = [.. NotNull(items, name)];
        int missing = Array.FindIndex(copy, item => item is null);
        if (missing >= 0)
        {
            throw new ArgumentException($"The item at index {missing} is null.", name);
        }

        return copy.AsReadOnly();
    }

    /// <summary>The same as <see cref="Copy"/>, for a sequence that must have an item.</summary>
    public static IReadOnlyList<T> CopyNotEmpty<T>(
        IEnumerable<T> items,
        [CallerArgumentExpression(nameof(items))] string name = ""
    )
        where T : class
    {
        IReadOnlyList<T> copy = Copy(items, name);
        return copy.Count > 0 ? copy : throw new ArgumentException("Give at least one item.", name);
    }

    public static int Between(int value, int least, int most, string name)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(value, least, name);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(value, most, name);
        return value;
    }

    public static string OneOf(string value, IReadOnlyList<string> choices, string name)
    {
        if (!choices.Contains(NotNull(value, name)))
        {
            throw new ArgumentException($"'{value}' is not one of {string.Join(", ", choices)}.", name);
        }

        return value;
    }

    public static string LanguageCode(string value, string name)
    {
        if (!TrainingRequest.IsLanguageCode(NotNull(value, name)))
        {
            throw new ArgumentException($"'{value}' is not a language code such as en or pt-BR.", name);
        }

        return value;
    }
}
