namespace Cluster.Engine;

/// <summary>
/// Who reads a message. A remedy often names an option or a command, and a user of <c>mtc</c> knows those by other
/// names than a program that calls the library.
/// </summary>
internal sealed class Audience
{
    private Audience() { }

    public static Audience CommandLine { get; } = new();

    public static Audience Library { get; } = new();

    /// <summary>
    /// How the reader knows an option that the library has as a property. The <paramref name="name"/>
    /// <c>memory-budget</c> is the flag <c>--memory-budget</c> and the property <c>MemoryBudget</c>.
    /// </summary>
    public string Option(string name) => Choose(commandLine: $"--{name}", library: $"the option {PropertyName(name)}");

    /// <summary>The same as <see cref="Option"/>, for the start of a sentence.</summary>
    public string OptionAtStart(string name) => Capitalise(Option(name));

    /// <summary>
    /// How the reader knows an option that a system declares, such as <c>source-treebank</c>. The library takes it by
    /// that name.
    /// </summary>
    public string SystemOption(string name) => Choose(commandLine: $"--{name}", library: $"the system option '{name}'");

    /// <summary>The same as <see cref="SystemOption"/>, for the start of a sentence.</summary>
    public string SystemOptionAtStart(string name) => Capitalise(SystemOption(name));

    /// <summary>Picks the reader's wording.</summary>
    public string Choose(string commandLine, string library) => this == CommandLine ? commandLine : library;

    private static string PropertyName(string optionName) => string.Concat(optionName.Split('-').Select(Capitalise));

    private static string Capitalise(string words) => char.ToUpperInvariant(words[0]) + words[1..];
}
