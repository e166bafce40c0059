using Cluster.Engine.Adaptation;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Learning.Ngrams;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// The phrases and n-grams of a model's corrected sentences, as a small model with vocabularies of its own. Search mixes
/// it with the trained one: strongly for a sentence that is near the corrections, and weakly for any other. Thread-safe.
/// </summary>
internal sealed class Overlay : IDisposable
{
    // A few corrections say little about which words are typical of them, so they count as this many words more.
    private const int Doubt = 200;
    private const int TableLimit = 20;

    // From about this many words on, corrections are a sample of a domain, and no longer single examples.
    private const double DomainWords = 5000;

    private static readonly PartFormat CountsFormat = new("word-counts", 1, Sections: 1);

    private readonly Vocabulary _target;
    private readonly LanguageModel _languageModel;
    private readonly int[] _counts;
    private readonly double _words;
    private readonly int[] _trainedIds;
    private readonly Dictionary<int, int> _ownIds = [];

    public Overlay(ModelParts parts, Vocabulary trainedTarget)
    {
        Source = new Vocabulary(parts.PathOf(LearnedParts.SourceVocabulary));
        _target = new Vocabulary(parts.PathOf(LearnedParts.TargetVocabulary));
        Table = new PhraseTable(parts.PathOf(LearnedParts.Phrases));
        _languageModel = Models.LanguageModels.LanguageModel.Open(parts.PathOf(LearnedParts.LanguageModel));
        using var counts = new MappedPart(parts.PathOf(LearnedParts.Statistics), CountsFormat);
        _counts = counts.Section<int>(0).ToArray();
        _words = _counts.Sum() + Doubt;
        _trainedIds = new int[_target.Count];
        for (int own = 0; own < _trainedIds.Length; own++)
        {
            _trainedIds[own] =
                own < Vocabulary.FirstWord ? own
                : trainedTarget.Find(_target[own]) is var id and not Vocabulary.Unknown ? id
                : trainedTarget.Count + own;
            _ownIds[_trainedIds[own]] = own;
        }
    }

    public Vocabulary Source { get; }

    public PhraseTable Table { get; }

    public NgramTrie LanguageModel => _languageModel.Trie;

    /// <summary>The overlay's share in a mixture of the language models. This and the other constants were chosen on dev sets.</summary>
    public double LanguageModelShare => double.Lerp(0.3, 0.85, Size);

    private double Size => Math.Min(1, (_words - Doubt) / DomainWords);

    public static void Write(AdaptationContext corrections)
    {
        string PathOf(string part) => Path.Combine(corrections.Folder, part);
        WorkContext work = corrections.Work with { Note = _ => { }, Progress = _ => { } };
        (var source, var target) = (
            EncodedText.Encode(corrections.Pairs.Select(pair => pair.Source)),
            EncodedText.Encode(corrections.Pairs.Select(pair => pair.Target))
        );
        var links = new LinkTable(source.Count, work);
        work.For(links.Shares, share => links.Fill(share, pair => corrections.Links[pair]));
        Vocabulary.Write(PathOf(LearnedParts.SourceVocabulary), source.Vocabulary);
        Vocabulary.Write(PathOf(LearnedParts.TargetVocabulary), target.Vocabulary);
        Models.LanguageModels.LanguageModel.Write(
            PathOf(LearnedParts.LanguageModel),
            KneserNey.Estimate(target, 4, work),
            work
        );
        using var model = Models.LanguageModels.LanguageModel.Open(PathOf(LearnedParts.LanguageModel));
        PhrasePruning pruning = PhraseFeatures.Pruning(PhraseTrainer.Untuned.Weights, TableLimit) with
        {
            Limit = TableLimit,
        };
        PhraseTableTrainer.Train(
            new AlignedCorpus(source, target, links, Placeholder.Token),
            model.Trie,
            pruning,
            PathOf(LearnedParts.Phrases),
            work
        );
        using var counts = new PartWriter(PathOf(LearnedParts.Statistics), CountsFormat);
        counts.WriteSection<int>(source.CountWords(source.Vocabulary.Count));
    }

    /// <summary>The overlay's id for a word of the trained vocabulary, or for one of its own beyond that.</summary>
    public int OwnId(int word) => _ownIds.GetValueOrDefault(word);

    /// <summary>
    /// Whether the corrections make a sentence's words likelier. A trained vocabulary keeps no counts, but it is in order
    /// of frequency, so Zipf's law stands in for them.
    /// </summary>
    public bool IsNear(ReadOnlySpan<int> own, ReadOnlySpan<int> trained, int trainedWords)
    {
        double gain = 0,
            total = Math.Log(trainedWords + 1);
        for (int i = 0; i < own.Length; i++)
        {
            double usual = 1 / (total * (trained[i] == Vocabulary.Unknown ? trainedWords : trained[i]));
            gain += Math.Log(0.5 + (0.5 * _counts[own[i]] / _words / usual));
        }

        return gain > double.Lerp(-0.3, 0.35, Size) * own.Length;
    }

    /// <summary>The translations of an entry, in the ids of <see cref="OwnId"/>, with as many scores as the trained table has.</summary>
    public IEnumerable<PhraseEntry> Read(long entry, int scores) =>
        PhraseEntry
            .Read(Table, entry)
            .Select(option =>
                option with
                {
                    Words = Array.ConvertAll(option.Words, word => _trainedIds[word]),
                    Spelling = Array.ConvertAll(option.Words, word => _target[word].ToString()),
                    Scores = [.. option.Scores.Concat(Enumerable.Repeat(0f, scores)).Take(scores)],
                }
            );

    public void Dispose()
    {
        Source.Dispose();
        _target.Dispose();
        Table.Dispose();
        _languageModel.Dispose();
    }
}
