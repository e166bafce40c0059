using Cluster.Engine.Learning.Alignment;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Models;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Models.Partitions;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work;

namespace Cluster.Engine.Adaptation;

/// <summary>
/// Aligns the words of a few new sentence pairs, with the help of what a trained model knows. The pairs are too few to
/// train an aligner on alone. So its corpus also gets one-word pairs from the model's lexicons, each repeated in
/// proportion to its probability, which act as a prior.
/// </summary>
internal sealed class CorrectionAligner
{
    // How many times a translation of probability 1 is repeated.
    private const int CopiesOfCertainPair = 8;

    // This is added before the number of copies is rounded down, so a fifth of a copy is enough to get one.
    private const double RoundingBias = 0.8;

    // Where a lexicon has its two directions' probabilities, in our tables and in Moses's.
    private const int InverseScore = 0;
    private const int DirectScore = 2;

    private readonly ModelParts _parts;

    // The corpus to align, which starts with the new pairs.
    private readonly List<string[]> _sources;
    private readonly List<string[]> _targets;

    // The distinct words of the new pairs.
    private readonly string[] _sourceWords;
    private readonly HashSet<string> _targetWords;

    private CorrectionAligner(ModelParts parts, List<string[]> sources, List<string[]> targets)
    {
        _parts = parts;
        _sources = sources;
        _targets = targets;
        _sourceWords = [.. sources.SelectMany(sentence => sentence).Distinct()];
        _targetWords = [.. targets.SelectMany(sentence => sentence)];
    }

    /// <summary>
    /// Each pair's links, in order of source and target. A pair with an empty side, or too long to align, has none.
    /// </summary>
    public static WordLink[][] Align(ModelParts parts, IReadOnlyList<CorrectedPair> pairs, WorkContext work)
    {
        var links = new WordLink[pairs.Count][];
        Array.Fill(links, []);
        List<int> alignable =
        [
            .. Enumerable.Range(0, pairs.Count).Where(pair => Fits(pairs[pair].Source) && Fits(pairs[pair].Target)),
        ];
        if (alignable.Count == 0)
        {
            return links;
        }

        List<string[]> sources = alignable.ConvertAll(pair => pairs[pair].Source);
        List<string[]> targets = alignable.ConvertAll(pair => pairs[pair].Target);
        LinkTable found = new CorrectionAligner(parts, sources, targets).AlignWithKnownWords(work);
        for (int i = 0; i < alignable.Count; i++)
        {
            links[alignable[i]] = found[i].ToArray();
        }

        return links;
    }

    private static bool Fits(string[] words) => words.Length is > 0 and <= WordAligner.MaxLength;

    /// <summary>A word's translations of one word, each with the number of copies that its probability earns.</summary>
    private static List<KnownTranslation> TranslationsOf(int word, PhraseTable table)
    {
        List<KnownTranslation> translations = [];
        long offset = table.Find([word]);
        if (offset == PhraseTable.NoEntry)
        {
            return translations;
        }

        int directScore = table.ScoreCount > DirectScore ? DirectScore : InverseScore;
        Span<int> buffer = stackalloc int[PhraseRecord.MaxLength];
        int count = table.OpenEntry(ref offset);
        for (int i = 0; i < count; i++)
        {
            PhraseRecord record = table.Read(ref offset);
            if (record.TargetLength == 1)
            {
                double meanLogProbability = (record.Score(InverseScore) + record.Score(directScore)) / 2;
                double probability = Math.Exp(Math.Min(0, meanLogProbability));
                int copies = (int)((CopiesOfCertainPair * probability) + RoundingBias);
                translations.Add(new KnownTranslation(record.Words(buffer)[0], copies));
            }
        }

        return translations;
    }

    private LinkTable AlignWithKnownWords(WorkContext work)
    {
        // Names, numbers and punctuation are mostly the same on both sides.
        foreach (string word in _sourceWords)
        {
            AddWordPair(word, word, copies: 1);
        }

        AddPairsOfLexicon(PartNames.Phrases);
        AddPairsOfLexicon(PartNames.UserLexicon);

        WorkContext silent = work with { Progress = _ => { } };
        return WordAligner.Align(
            EncodedText.Encode(_sources),
            EncodedText.Encode(_targets),
            Symmetrization.GrowDiagFinalAnd,
            silent
        );
    }

    private void AddPairsOfLexicon(string partName)
    {
        if (!_parts.Has(partName))
        {
            return;
        }

        using var sourceVocabulary = new Vocabulary(_parts.PathOf(PartNames.SourceVocabulary));
        using var targetVocabulary = new Vocabulary(_parts.PathOf(PartNames.TargetVocabulary));
        using var lexicon = new PhraseTable(_parts.PathOf(partName));
        foreach (string[] batch in _sourceWords.Chunk(SliceRequest.MaxSentences))
        {
            int[] ids = Array.ConvertAll(batch, word => sourceVocabulary.Find(word));
            PhraseTable table = partName == PartNames.Phrases ? WithEntriesOf(ids, lexicon) : lexicon;
            for (int i = 0; i < ids.Length; i++)
            {
                foreach (KnownTranslation translation in TranslationsOf(ids[i], table))
                {
                    AddWordPair(batch[i], targetVocabulary[translation.Word].ToString(), translation.Copies);
                }
            }
        }
    }

    /// <summary>The phrase table itself or, if the model is partitioned, a slice of it with these words.</summary>
    private PhraseTable WithEntriesOf(int[] words, PhraseTable phrases)
    {
        if (_parts.FetchSlices is not { } fetch)
        {
            return phrases;
        }

        var request = new SliceRequest(SliceKind.Phrases);
        foreach (int word in words)
        {
            request.Add([word]);
        }

        return phrases.WithEntries(fetch(PartNames.Phrases, request.ToBytes()));
    }

    private void AddWordPair(string source, string target, int copies)
    {
        // A translation that none of the new pairs has could not help to align them.
        if (_targetWords.Contains(target))
        {
            _sources.AddRange(Enumerable.Repeat<string[]>([source], copies));
            _targets.AddRange(Enumerable.Repeat<string[]>([target], copies));
        }
    }

    private readonly record struct KnownTranslation(int Word, int Copies);
}
