using Cluster.Engine.Learning.Analysis.FeatureExtraction;
using Cluster.Engine.Learning.Analysis.Lemmas;
using Cluster.Engine.Learning.Analysis.Spelling;
using Cluster.Engine.Learning.Analysis.Storage;

namespace Cluster.Engine.Learning.Analysis.Training;

/// <summary>
/// Learns the parts of an analyser that are lists of words and need no weights: the tags that each word can have, which
/// words exist, and the edit scripts of the lemmatiser and the inflector.
/// </summary>
internal static class WordListTrainer
{
    /// <summary>Only this many of the corpus's commonest words are stored as known, to keep the part small.</summary>
    private const int MaxCorpusWords = 200_000;

    public static void Learn(
        AnalyserLexiconBuilder lexicon,
        TrainingExample[] examples,
        IReadOnlyList<string> corpusWords,
        CorpusSpelling spelling
    )
    {
        Occurrence[] occurrences = [.. examples.Where(example => !example.IsLowercaseCopy).SelectMany(OccurrencesIn)];
        LearnTagsOfWords(lexicon, occurrences);

        LemmatisedWord[] lemmatised =
        [
            .. occurrences
                .Where(occurrence => occurrence.Example.Has(Annotations.Lemmas))
                .Select(occurrence => Lemmatised(occurrence, spelling)),
        ];
        AddKnownWords(lexicon, lemmatised.Select(word => word.Form));
        AddKnownWords(lexicon, lemmatised.Select(word => word.Lemma));
        AddKnownWords(lexicon, corpusWords.Take(MaxCorpusWords).Select(spelling.Normalize));
        Lemmatiser.Learn(lexicon, lemmatised);
        InflectorTrainer.Learn(lexicon, lemmatised);
    }

    private static IEnumerable<Occurrence> OccurrencesIn(TrainingExample example) =>
        example.Words.Select((word, position) => new Occurrence(example.Sentence.Forms[position], word, example));

    private static void LearnTagsOfWords(AnalyserLexiconBuilder lexicon, Occurrence[] occurrences)
    {
        foreach (IGrouping<string, Occurrence> word in occurrences.GroupBy(KeyOf))
        {
            // Universal tags that were only derived from Penn tags count if the word has no others.
            IEnumerable<Occurrence> trusted = word.Any(HasTrustedTag) ? word.Where(HasTrustedTag) : word;
            string[] tags = Frequencies.CommonestFirst(trusted.Select(occurrence => occurrence.Gold.Tag));
            lexicon.AddList(EntryKind.TagsOfWord, word.Key, tags);
        }

        static string KeyOf(Occurrence occurrence) => SentenceAttributes.KeyOf(occurrence.Form);

        static bool HasTrustedTag(Occurrence occurrence) => occurrence.Example.Has(Annotations.Tags);
    }

    private static LemmatisedWord Lemmatised(Occurrence occurrence, CorpusSpelling spelling)
    {
        Word gold = occurrence.Gold;
        string? bundle = occurrence.Example.Has(Annotations.Features) ? gold.Features : null;
        return new LemmatisedWord(occurrence.Form, spelling.Normalize(gold.Lemma), gold.Tag, bundle);
    }

    private static void AddKnownWords(AnalyserLexiconBuilder lexicon, IEnumerable<string> words)
    {
        foreach (string word in words.Distinct())
        {
            lexicon.Add(AnalyserLexicon.Key(EntryKind.KnownWord, word.ToLowerInvariant()));
        }
    }

    /// <summary>A word of an example, with its form in normalised spelling.</summary>
    private readonly record struct Occurrence(string Form, Word Gold, TrainingExample Example);
}
