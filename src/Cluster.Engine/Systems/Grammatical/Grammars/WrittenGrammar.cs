using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Grammatical.Grammars;

/// <summary>A rule by the names of its symbols.</summary>
/// <param name="Head">Its left side.</param>
/// <param name="Body">Its right side. A quoted terminal keeps its quotes.</param>
/// <param name="Mirrored">Whether the source may have the reverse order.</param>
/// <param name="Count">The evidence for it before any target text is seen.</param>
/// <param name="Line">Where the user wrote it, unless it was induced.</param>
internal sealed record WrittenRule(string Head, string[] Body, bool Mirrored, int Count, EntryLine? Line);

/// <summary>The target tags that an unknown word may have when the source tagger gives it this tag.</summary>
internal sealed record TagMapping(string SourceTag, string[] TargetTags, EntryLine Line);

/// <summary>A grammar as a user wrote it or a treebank implies it. The first rule's head is the start symbol.</summary>
internal sealed record WrittenGrammar(IReadOnlyList<WrittenRule> Rules, IReadOnlyList<TagMapping> TagMap)
{
    public IEnumerable<string> Fingerprint =>
        [
            .. Rules.Select(rule => $"{rule.Head} {rule.Mirrored} {string.Join(' ', rule.Body)}"),
            .. TagMap.Select(mapping => mapping.Line.Text),
        ];

    public static bool IsQuoted(string symbol) => symbol is ['"', _, .., '"'] or ['\'', _, .., '\''];
}
