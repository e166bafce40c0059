namespace Cluster.Engine.Library;

/// <summary>
/// A training option that belongs to one or a few systems, given by its name. Each system's page in the manual lists
/// its options.
/// </summary>
/// <example>
/// <code>
/// SystemOptions = [new("lexicon", "words.tsv"), new("skip", "2"), new("category-filter")]
/// </code>
/// </example>
public sealed class NamedOption
{
    /// <summary>Makes an option.</summary>
    /// <param name="name">Its name, such as <c>source-treebank</c>.</param>
    /// <param name="values">
    /// Its paths, or its number in digits. A switch takes none, and is on when it is given.
    /// </param>
    public NamedOption(string name, params IEnumerable<string> values)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        Name = name;
        Values = Arguments.Copy(values);
    }

    /// <summary>The option's name.</summary>
    public string Name { get; }

    /// <summary>What was given for it.</summary>
    public IReadOnlyList<string> Values { get; }
}
