using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>A target word that may have produced a source word.</summary>
/// <param name="Word">Its id among the channel's target words.</param>
/// <param name="Inverse">The natural log of t(source word | target word).</param>
/// <param name="Direct">The natural log of p(target word | source word).</param>
internal readonly record struct WordTranslation(int Word, float Inverse, float Direct);

/// <summary>A target word of one token that often produces nothing, with the log probability that it does so.</summary>
internal readonly record struct Filler(int Word, float LogProb);

/// <summary>
/// The word translations and fillers of an IBM model, which are the first sections of its part.
/// <see cref="ChannelLexiconWriter"/> writes them. Source words have the ids of the source vocabulary. Target words
/// have ids of their own, because one may be several tokens (see <see cref="TargetWords"/>).
/// </summary>
internal sealed class ChannelLexicon(MappedPart part)
{
    public const int SectionCount = 5;

    /// <summary>Search keeps a set of fillers in the bits of one 32-bit integer.</summary>
    public const int MaxFillers = 32;

    // A row for each source word, with its entry for the empty word and then its translations, best first.
    private const int TranslationStartsSection = 0;
    private const int TranslationsSection = 1;

    // A row for each target word, with its tokens.
    private const int TokenStartsSection = 2;
    private const int TokensSection = 3;

    private const int FillersSection = 4;

    /// <summary>The words that most often produce nothing, commonest first.</summary>
    public ReadOnlySpan<Filler> Fillers => part.Section<Filler>(FillersSection);

    /// <summary>The probabilities that the empty word produces a source word.</summary>
    public WordTranslation EmptyWordOf(int source) => TranslationRow(source)[0];

    /// <summary>The translations of a source word, best first. An unknown word has none.</summary>
    public ReadOnlySpan<WordTranslation> Translations(int source) => TranslationRow(source)[1..];

    /// <summary>The tokens of a target word, as ids of the target vocabulary.</summary>
    public ReadOnlySpan<int> Tokens(int word) => Row<int>(TokenStartsSection, TokensSection, word);

    private ReadOnlySpan<WordTranslation> TranslationRow(int source) =>
        Row<WordTranslation>(TranslationStartsSection, TranslationsSection, source);

    /// <summary>
    /// Rows lie end to end in one section, and another says where each starts and where the last ends.
    /// </summary>
    private ReadOnlySpan<T> Row<T>(int startsSection, int itemsSection, int row)
        where T : unmanaged
    {
        ReadOnlySpan<int> starts = part.Section<int>(startsSection);
        return part.Section<T>(itemsSection)[starts[row]..starts[row + 1]];
    }
}
