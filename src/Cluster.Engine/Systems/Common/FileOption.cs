using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Common;

/// <summary>An option that names files, and whose value is what they hold.</summary>
internal sealed class FileOption<T>(string name, string description) : SystemOption(name, description)
    where T : class
{
    public override OptionForm Form => TakesMany ? OptionForm.Files : OptionForm.File;

    /// <summary>Whether it takes several files. Otherwise <see cref="Read"/> gets exactly one path.</summary>
    public bool TakesMany { get; init; }

    /// <summary>Reads the files at these paths.</summary>
    public required Func<IReadOnlyList<string>, OptionContext, T> Read { get; init; }

    /// <summary>Gives the <see cref="SystemOption.Fingerprint"/> of a value.</summary>
    public required Func<T, IReadOnlyList<string>> FingerprintOf { get; init; }

    /// <summary>
    /// Gives the <see cref="SystemOption.Entries"/> of a value, with the source's and the target's tokenisers.
    /// </summary>
    public Func<T, TextSide, TextSide, IEnumerable<TokenPair>> EntriesOf { get; init; } = (_, _, _) => [];

    public override void Check(IReadOnlyList<string> arguments)
    {
        if (arguments.Count == 0 || (arguments.Count > 1 && !TakesMany))
        {
            string count = TakesMany ? "one or more files" : "one file";
            throw new MtcException(audience => $"{audience.SystemOptionAtStart(Name)} takes {count}.");
        }
    }

    public override OptionValues ReadInto(
        OptionValues values,
        IReadOnlyList<string> arguments,
        OptionContext context
    ) => values.With(this, Read(arguments, context));

    public override IReadOnlyList<string> Fingerprint(OptionValues values) =>
        values.Get(this) is { } value ? FingerprintOf(value) : [];

    public override IEnumerable<TokenPair> Entries(OptionValues values, TextSide source, TextSide target) =>
        values.Get(this) is { } value ? EntriesOf(value, source, target) : [];
}
