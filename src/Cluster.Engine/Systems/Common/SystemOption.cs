using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Common;

/// <summary>What a user writes after an option's name.</summary>
internal enum OptionForm
{
    /// <summary>Nothing: the option is on or off.</summary>
    Switch,

    /// <summary>A whole number.</summary>
    Number,

    /// <summary>One path.</summary>
    File,

    /// <summary>One or more paths.</summary>
    Files,
}

/// <summary>
/// A training option that a system declares in <see cref="SystemKind.Options"/>. The command line makes a flag of it
/// and the library takes it by name, so neither knows any single system. Each option exists once, and is compared by
/// identity.
/// </summary>
/// <param name="name">Such as <c>source-treebank</c>.</param>
/// <param name="description">A sentence or two for the help.</param>
internal abstract class SystemOption(string name, string description)
{
    public string Name => name;

    public string Description => description;

    public abstract OptionForm Form { get; }

    /// <summary>What stands for its argument in the help.</summary>
    public string ArgumentName { get; init; } = "FILE";

    public string NameFor(Audience audience) => audience.SystemOption(name);

    /// <summary>Refuses arguments that can be seen to be wrong without reading a file.</summary>
    public virtual void Check(IReadOnlyList<string> arguments) { }

    /// <summary>Reads its value, and returns <paramref name="values"/> with that added.</summary>
    public abstract OptionValues ReadInto(OptionValues values, IReadOnlyList<string> arguments, OptionContext context);

    /// <summary>
    /// Lines that change whenever its value does. An interrupted run is continued only if they are the same.
    /// </summary>
    public abstract IReadOnlyList<string> Fingerprint(OptionValues values);

    /// <summary>
    /// The words of the translations that its value lists, if it is like a dictionary. Training learns their usual
    /// case, and makes the language model of them if it has no other target text.
    /// </summary>
    public virtual IEnumerable<TokenPair> Entries(OptionValues values, TextSide source, TextSide target) => [];
}
