using Cluster.Engine.Evaluation;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Work;

namespace Cluster.Engine.Library;

/// <summary>
/// Reads texts that must each match a first one line by line. Messages call a text by its files, or by its role if it
/// is in memory.
/// </summary>
internal sealed class MatchingTexts
{
    private readonly string? _encoding;
    private readonly WorkContext _work;

    public MatchingTexts(TextSource first, string role, string? encoding, WorkContext work)
    {
        _encoding = encoding;
        _work = work;
        First = new NamedText(first.Lines.NameOr(role), first.Lines.Read(encoding, work));
    }

    public NamedText First { get; }

    /// <exception cref="MtcException">The text differs in length from the first, or both are empty.</exception>
    public NamedText Read(TextSource source, string role)
    {
        var text = new NamedText(source.Lines.NameOr(role), source.Lines.Read(_encoding, _work));
        ParallelText.CheckLengths([First.Name, text.Name], [First.Lines, text.Lines]);
        return text;
    }

    /// <summary>Reads texts of one role, which messages number from 1.</summary>
    public NamedText[] ReadAll(IReadOnlyList<TextSource> sources, string role) =>
        [.. sources.Select((source, index) => Read(source, $"{role} {index + 1}"))];
}
