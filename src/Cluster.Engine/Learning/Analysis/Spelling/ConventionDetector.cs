using Cluster.Engine.Text;

namespace Cluster.Engine.Learning.Analysis.Spelling;

/// <summary>
/// Tells a corpus's <see cref="CorpusConventions"/> from its vocabulary. Users seldom say that a corpus was lower-cased
/// or escaped, but an analyser that learned from a treebank's ordinary spelling would do badly on it.
/// </summary>
internal static class ConventionDetector
{
    /// <summary>With fewer distinct words than this, a lack of capitals or accents may be chance.</summary>
    private const int MinWordsToJudge = 200;

    /// <summary>A corpus was lower-cased if less than this share of its distinct words has a capital.</summary>
    private const double MaxCapitalisedShare = 0.002;

    /// <summary>A language has accents if more than this share of the treebank's distinct words has one.</summary>
    private const double MinAccentedShare = 0.03;

    /// <summary>A corpus lost its accents if they are this many times rarer there than in the treebank.</summary>
    private const double AccentLossRatio = 20;

    /// <summary>A corpus is split into characters if more than this share of its unspaced tokens are single.</summary>
    private const double MinSingleCharacterShare = 0.9;

    /// <param name="language">The language code.</param>
    /// <param name="tokenized">Whether the user tokenised the corpus.</param>
    /// <param name="corpusWords">The corpus's distinct tokens, of which there may be none.</param>
    /// <param name="treebankWords">The treebank's distinct words.</param>
    public static CorpusConventions Detect(
        string language,
        bool tokenized,
        IReadOnlyList<string> corpusWords,
        IReadOnlyList<string> treebankWords
    )
    {
        CorpusConventions conventions = tokenized ? CorpusConventions.Tokenized : CorpusConventions.None;
        string[] casedWords = [.. corpusWords.Where(HasCasedLetters)];
        if (IsLowercased(casedWords, tokenized))
        {
            conventions |= CorpusConventions.Lowercased | CorpusConventions.MaybeLowercased;
        }

        // With no corpus there is no telling what the user's tokeniser does.
        if (tokenized && corpusWords.Count == 0)
        {
            conventions |= CorpusConventions.MaybeLowercased;
        }

        if (HasLostAccents(casedWords, treebankWords))
        {
            conventions |= CorpusConventions.Unaccented;
        }

        if (tokenized && corpusWords.Any(HasMosesEscape))
        {
            conventions |= CorpusConventions.Escaped;
        }

        // mtc's own tokeniser always splits an unspaced script into characters.
        if (new Language(language).IsUnspaced && (!tokenized || IsSplitIntoCharacters(corpusWords)))
        {
            conventions |= CorpusConventions.CharacterTokens;
        }

        return conventions;
    }

    private static bool HasCasedLetters(string word) =>
        word != Placeholder.Token && word.Any(character => char.IsUpper(character) || char.IsLower(character));

    private static bool HasCapital(string word) => word.Any(char.IsUpper);

    private static bool HasMosesEscape(string word) =>
        word.Contains("&apos;", StringComparison.Ordinal) || word == "&quot;";

    private static bool IsLowercased(string[] casedWords, bool tokenized)
    {
        // Tokenised corpora are often lower-cased, so less evidence is asked of them.
        int minWords = tokenized ? 1 : MinWordsToJudge;
        return casedWords.Length >= minWords && ShareOf(casedWords, HasCapital) < MaxCapitalisedShare;
    }

    private static bool HasLostAccents(string[] casedWords, IReadOnlyList<string> treebankWords)
    {
        double treebankShare = ShareOf(treebankWords, Accents.AreIn);
        return casedWords.Length >= MinWordsToJudge
            && treebankShare > MinAccentedShare
            && ShareOf(casedWords, Accents.AreIn) < treebankShare / AccentLossRatio;
    }

    private static bool IsSplitIntoCharacters(IReadOnlyList<string> corpusWords)
    {
        string[] unspaced = [.. corpusWords.Where(word => Characters.IsUnspaced(Characters.At(word, 0)))];
        return ShareOf(unspaced, word => word.Length == 1) > MinSingleCharacterShare;
    }

    private static double ShareOf(IReadOnlyList<string> words, Func<string, bool> test) =>
        words.Count(test) / (double)Math.Max(1, words.Count);
}
