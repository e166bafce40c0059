using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// The phrases and n-grams of a model's corrected sentences, as a small model that <see cref="OverlayTrainer"/> wrote.
/// Search mixes it with the trained one: strongly for a sentence that is near the corrections, and weakly for any
/// other. Threads share it.
/// <para>
/// It has vocabularies of its own, so a target word has two ids. Its own id is that of the overlay's parts. Search uses
/// the trained vocabulary's id, or for a word that only the corrections have, an id beyond that vocabulary.
/// </para>
/// </summary>
internal sealed class CorrectionOverlay : IDisposable
{
    // A few corrections say little about which words are typical of them, so they count as this many words more.
    private const int SmoothingWords = 200;

    // From about this many words on, corrections are a sample of a domain, and no longer single examples.
    private const double DomainWords = 5000;

    // Two settings move between these ends as the corrections grow into a domain. All were chosen on dev sets.
    private const double LanguageModelShareOfExamples = 0.3;
    private const double LanguageModelShareOfDomain = 0.85;
    private const double NearGainOfExamples = -0.3;
    private const double NearGainOfDomain = 0.35;

    private readonly Vocabulary _source;
    private readonly Vocabulary _target;
    private readonly LanguageModel _languageModel;

    // How often the corrections have each source word, by its own id.
    private readonly int[] _sourceCounts;
    private readonly double _smoothedWordCount;
    private readonly int[] _searchIdByOwnId;
    private readonly Dictionary<int, int> _ownIdBySearchId = [];

    public CorrectionOverlay(ModelParts parts, Vocabulary trainedTarget)
    {
        _source = new Vocabulary(parts.PathOf(LearnedParts.SourceVocabulary));
        _target = new Vocabulary(parts.PathOf(LearnedParts.TargetVocabulary));
        Table = new PhraseTable(parts.PathOf(LearnedParts.Phrases));
        _languageModel = LanguageModel.Open(parts.PathOf(LearnedParts.LanguageModel));
        using var counts = new MappedPart(parts.PathOf(LearnedParts.Statistics), CountsFormat);
        _sourceCounts = counts.Section<int>(0).ToArray();
        _smoothedWordCount = _sourceCounts.Sum() + SmoothingWords;
        _searchIdByOwnId = new int[_target.Count];
        for (int ownId = 0; ownId < _searchIdByOwnId.Length; ownId++)
        {
            int searchId = FindSearchId(ownId, trainedTarget);
            _searchIdByOwnId[ownId] = searchId;
            _ownIdBySearchId[searchId] = ownId;
        }
    }

    /// <summary>The format of the part whose one section has the count of each source word.</summary>
    public static PartFormat CountsFormat { get; } = new("word-counts", 1, Sections: 1);

    /// <summary>The corrections' phrase table, in the overlay's own ids.</summary>
    public PhraseTable Table { get; }

    /// <summary>The corrections' language model, in the overlay's own ids.</summary>
    public NgramTrie Ngrams => _languageModel.Trie;

    /// <summary>The overlay's share in a mixture of the two language models.</summary>
    public double LanguageModelShare =>
        double.Lerp(LanguageModelShareOfExamples, LanguageModelShareOfDomain, ProgressToDomain);

    /// <summary>How far the corrections have grown from single examples, at 0, into a domain, at 1.</summary>
    private double ProgressToDomain => Math.Min(1, (_smoothedWordCount - SmoothingWords) / DomainWords);

    /// <summary>A sentence in the overlay's own source ids.</summary>
    public int[] EncodeSource(string[] tokens) => Array.ConvertAll(tokens, token => _source.Find(token));

    /// <summary>The own id of a target word that search has, or <see cref="Vocabulary.Unknown"/>.</summary>
    public int OwnTargetId(int searchId) => _ownIdBySearchId.GetValueOrDefault(searchId, Vocabulary.Unknown);

    /// <summary>
    /// Whether a sentence is near the corrections. It compares two unigram models of the sentence's words: the
    /// corpus's alone, and an equal mixture of that with the corrections'. A trained vocabulary keeps no counts, but it
    /// is in order of frequency, so Zipf's law stands in for them.
    /// </summary>
    /// <param name="ownWords">The sentence, from <see cref="EncodeSource"/>.</param>
    /// <param name="trainedWords">The sentence in the ids of the trained source vocabulary.</param>
    /// <param name="trainedVocabularySize">The number of words in that vocabulary.</param>
    public bool IsNear(ReadOnlySpan<int> ownWords, ReadOnlySpan<int> trainedWords, int trainedVocabularySize)
    {
        double zipfNormaliser = Math.Log(trainedVocabularySize + 1);
        double logGain = 0;
        for (int i = 0; i < ownWords.Length; i++)
        {
            int frequencyRank = trainedWords[i] == Vocabulary.Unknown ? trainedVocabularySize : trainedWords[i];
            double corpusProb = 1 / (zipfNormaliser * frequencyRank);
            double correctionsProb = _sourceCounts[ownWords[i]] / _smoothedWordCount;
            logGain += Math.Log(0.5 + (0.5 * correctionsProb / corpusProb));
        }

        double neededPerWord = double.Lerp(NearGainOfExamples, NearGainOfDomain, ProgressToDomain);
        return logGain > neededPerWord * ownWords.Length;
    }

    /// <summary>The translations of one of <see cref="Table"/>'s entries, in the ids that search uses.</summary>
    /// <param name="entry">The entry's offset.</param>
    /// <param name="scoreCount">
    /// How many scores the trained table has. Theirs are cut to that, or padded with 0.
    /// </param>
    public List<PhraseEntry> Translations(long entry, int scoreCount) =>
        PhraseEntry.Read(Table, entry).ConvertAll(translation => ForSearch(translation, scoreCount));

    public void Dispose()
    {
        _source.Dispose();
        _target.Dispose();
        Table.Dispose();
        _languageModel.Dispose();
    }

    private int FindSearchId(int ownId, Vocabulary trainedTarget)
    {
        // Every vocabulary starts with the same markers.
        if (ownId < Vocabulary.FirstWord)
        {
            return ownId;
        }

        int trainedId = trainedTarget.Find(_target[ownId]);
        return trainedId == Vocabulary.Unknown ? trainedTarget.Count + ownId : trainedId;
    }

    private PhraseEntry ForSearch(PhraseEntry translation, int scoreCount)
    {
        float[] scores = translation.Scores;
        Array.Resize(ref scores, scoreCount);
        return translation with
        {
            Words = Array.ConvertAll(translation.Words, ownId => _searchIdByOwnId[ownId]),
            Spelling = Array.ConvertAll(translation.Words, ownId => _target[ownId].ToString()),
            Scores = scores,
        };
    }
}
