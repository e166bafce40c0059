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
    /// How the reader knows an option, whose <paramref name="name"/> is such as <c>source-treebank</c>.
    /// </summary>
    public string Option(string name) => Choose(commandLine: $"--{name}", library: $"the option '{name}'");

    /// <summary>The same as <see cref="Option"/>, for the start of a sentence.</summary>
    public string OptionAtStart(string name) => Choose(commandLine: $"--{name}", library: $"The option '{name}'");

    /// <summary>Picks the reader's wording.</summary>
    public string Choose(string commandLine, string library) => this == CommandLine ? commandLine : library;
}
