using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Common.Channel;

/// <summary>
/// Looks up the phrases of a sentence in the user's lexicon and the learned one, scores their translations and keeps
/// the best. Common phrases recur, so their entries are cached until there are many or the weights change. One thread
/// owns it.
/// </summary>
internal sealed class EntryStore(ChannelParts parts)
{
    private const int MostCachedPhrases = 1 << 12;

    /// <summary>The offset that a lexicon gives for a phrase that it lacks.</summary>
    private const long NotFound = 0;

    private readonly Dictionary<PhraseOffsets, Entry[]> _cache = [];
    private readonly List<WordLink> _links = [];
    private PhraseTable? _learnedLexicon = parts.LearnedLexicon;
    private float[] _weights = [];

    /// <summary>The system's language model, or a batch's slice of it.</summary>
    public NgramTrie LanguageModel { get; private set; } = parts.TargetLanguageModel;

    /// <summary>The weight of a log10 probability, which is what the language model gives.</summary>
    public float LanguageModelWeight => _weights[ChannelFeatures.LanguageModel] * NgramTrie.Ln10;

    /// <summary>The ids of the current sentence's tokens.</summary>
    public int[] SourceWords { get; private set; } = [];

    /// <summary>Replaces the learned lexicon and the language model with slices of them.</summary>
    public void Use(PhraseTable table, NgramTrie languageModel)
    {
        _learnedLexicon = table;
        LanguageModel = languageModel;

        // Forgetting the weights makes the next sentence empty the cache.
        _weights = [];
    }

    /// <summary>
    /// Starts a sentence, and returns its spans that have entries, ordered by start and then by end. Every single token
    /// has an entry, if only one that copies it.
    /// </summary>
    public List<SpanEntries> Collect(string[] tokens, SearchRequest request)
    {
        if (request.Weights != _weights || _cache.Count > MostCachedPhrases)
        {
            _weights = request.Weights;
            _cache.Clear();
        }

        SourceWords = Array.ConvertAll(tokens, token => parts.Source.Find(token));
        int longest = Math.Max(_learnedLexicon?.MaxSourceLength ?? 1, parts.UserLexicon?.MaxSourceLength ?? 1);
        List<SpanEntries> spans = [];
        for (int start = 0; start < tokens.Length; start++)
        {
            ulong hash = PhraseHash.Empty;
            for (int end = start + 1; end <= Math.Min(tokens.Length, start + longest); end++)
            {
                hash = PhraseHash.Extend(hash, SourceWords[end - 1]);
                Entry[] entries = Find(hash, SourceWords.AsSpan(start..end));
                if (entries.Length > 0)
                {
                    spans.Add(new SpanEntries(start, end, entries));
                }
                else if (end == start + 1)
                {
                    spans.Add(new SpanEntries(start, end, [Copy(tokens, start, request)]));
                }
            }
        }

        return spans;
    }

    /// <summary>Every word that the language model could be asked about, apart from those that are inserted.</summary>
    public IEnumerable<int> TargetWords(string[] tokens, SearchRequest request) =>
        Collect(tokens, request).SelectMany(span => span.Entries).SelectMany(entry => entry.Words);

    /// <summary>An entry for target words that have no source.</summary>
    public Entry Insertion(int[] words, float logProb)
    {
        float[] features = NewFeatures();
        features[ChannelFeatures.WordPenalty] = -words.Length;
        features[ChannelFeatures.Inserted] = 1;
        features[ChannelFeatures.InsertLogProb] = logProb;
        return new Entry(words, features) { Score = Weigh(features), Estimate = Estimate(words) };
    }

    private static float[] NewFeatures() => new float[ChannelFeatures.SharedCount];

    private static void ReadFeatures(PhraseRecord record, float[] features)
    {
        features[ChannelFeatures.WordPenalty] = -record.TargetLength;
        features[ChannelFeatures.EntryPenalty] = 1;
        for (int k = 0; k < ChannelFeatures.TableScoreCount; k++)
        {
            features[ChannelFeatures.Table + k] = record.Score(k);
        }
    }

    private Entry Copy(string[] tokens, int position, SearchRequest request)
    {
        int[] words = request.CopiedWords(tokens, position, parts.Target);
        float[] features = NewFeatures();
        features[ChannelFeatures.WordPenalty] = -words.Length;
        features[ChannelFeatures.EntryPenalty] = 1;

        // A placeholder is meant to be copied, so it does not count as unknown.
        features[ChannelFeatures.Unknown] = tokens[position] == Placeholder.Token ? 0 : 1;
        return new Entry(words, features)
        {
            Score = Weigh(features),
            Estimate = Estimate(words),
            Links = [new WordLink(0, 0)],
            IsCopy = true,
        };
    }

    private Entry[] Find(ulong hash, ReadOnlySpan<int> source)
    {
        long learnedOffset = _learnedLexicon?.Find(hash, source) ?? NotFound;
        long userOffset = parts.UserLexicon?.Find(hash, source) ?? NotFound;
        if (learnedOffset == NotFound && userOffset == NotFound)
        {
            return [];
        }

        var offsets = new PhraseOffsets(learnedOffset, userOffset);
        if (!_cache.TryGetValue(offsets, out Entry[]? entries))
        {
            Entry[] usersEntries = ReadBest(parts.UserLexicon, userOffset, limit: int.MaxValue);
            Entry[] learnedEntries = ReadBest(_learnedLexicon, learnedOffset, parts.TableLimit);
            entries = [.. usersEntries, .. learnedEntries];
            _cache.Add(offsets, entries);
        }

        return entries;
    }

    /// <summary>The best translations of the phrase at an offset. Only those that are kept are unpacked.</summary>
    private Entry[] ReadBest(PhraseTable? table, long offset, int limit)
    {
        if (table is null || offset == NotFound)
        {
            return [];
        }

        RankedRecord[] ranked = Rank(table, offset);
        var entries = new Entry[Math.Min(limit, ranked.Length)];
        Span<int> buffer = stackalloc int[PhraseRecord.MaxLength];
        for (int i = 0; i < entries.Length; i++)
        {
            long recordOffset = ranked[i].Offset;
            PhraseRecord record = table.Read(ref recordOffset);
            float[] features = NewFeatures();
            ReadFeatures(record, features);
            _links.Clear();
            record.AddLinks(_links);
            entries[i] = new Entry(record.Words(buffer).ToArray(), features)
            {
                Score = Weigh(features),
                Estimate = LanguageModelWeight * record.LanguageModelEstimate,
                Links = [.. _links],
            };
        }

        return entries;
    }

    /// <summary>
    /// All the translations of the phrase at an offset, best first by their scores and stored estimates.
    /// </summary>
    private RankedRecord[] Rank(PhraseTable table, long offset)
    {
        var ranked = new RankedRecord[table.OpenEntry(ref offset)];
        float[] features = NewFeatures();
        for (int i = 0; i < ranked.Length; i++)
        {
            long recordOffset = offset;
            PhraseRecord record = table.Read(ref offset);
            ReadFeatures(record, features);
            float cost = -Weigh(features) - (LanguageModelWeight * record.LanguageModelEstimate);
            ranked[i] = new RankedRecord(cost, recordOffset);
        }

        Array.Sort(ranked);
        return ranked;
    }

    private float Weigh(float[] features)
    {
        float score = 0;
        for (int k = 0; k < features.Length; k++)
        {
            score += _weights[k] * features[k];
        }

        return score;
    }

    private float Estimate(int[] words)
    {
        uint state = NgramTrie.EmptyContext;
        return LanguageModelWeight * LanguageModel.Score(ref state, words);
    }

    /// <summary>Where each lexicon keeps a source phrase. Together they identify it.</summary>
    private readonly record struct PhraseOffsets(long Learned, long User);

    /// <summary>
    /// Where a translation is stored. Lower costs sort first, and ties keep the order of the lexicon.
    /// </summary>
    private readonly record struct RankedRecord(float Cost, long Offset) : IComparable<RankedRecord>
    {
        public int CompareTo(RankedRecord other)
        {
            int byCost = Cost.CompareTo(other.Cost);
            return byCost != 0 ? byCost : Offset.CompareTo(other.Offset);
        }
    }
}
