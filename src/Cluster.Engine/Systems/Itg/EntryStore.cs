using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Itg;

/// <summary>Finds, weighs and chooses the entries for a sentence, and keeps them until there are many or the weights change.</summary>
internal sealed class EntryStore(ChannelParts parts)
{
    private const int Capacity = 1 << 12;

    private readonly Dictionary<(long Learned, long Given), Entry[]> _known = [];
    private readonly List<WordLink> _links = [];
    private PhraseTable? _learned = parts.Learned;
    private float[] _weights = [];

    /// <summary>The system's language model, or a batch's slice of it.</summary>
    public NgramTrie LanguageModel { get; private set; } = parts.LanguageModel;

    public float LanguageModelWeight => _weights[ChannelFeatures.LanguageModel] * NgramTrie.Ln10;

    /// <summary>The ids of the current sentence.</summary>
    public int[] Words { get; private set; } = [];

    public void Use(PhraseTable table, NgramTrie languageModel) =>
        (_learned, LanguageModel, _weights) = (table, languageModel, []);

    /// <summary>Starts a sentence. Every single word has an entry, if only to copy it.</summary>
    public List<SpanEntries> Collect(string[] tokens, SearchRequest request)
    {
        if (request.Weights != _weights || _known.Count > Capacity)
        {
            _weights = request.Weights;
            _known.Clear();
        }

        Words = Array.ConvertAll(tokens, token => parts.Source.Find(token));
        int longest = Math.Max(_learned?.MaxSourceLength ?? 1, parts.Given?.MaxSourceLength ?? 1);
        var spans = new List<SpanEntries>();
        for (int start = 0; start < tokens.Length; start++)
        {
            ulong hash = PhraseHash.Empty;
            for (int end = start + 1; end <= Math.Min(tokens.Length, start + longest); end++)
            {
                Entry[] entries = Find(hash = PhraseHash.Extend(hash, Words[end - 1]), Words.AsSpan(start..end));
                if (entries.Length > 0 || end == start + 1)
                {
                    spans.Add(
                        new SpanEntries(
                            start,
                            end,
                            entries.Length > 0
                                ? entries
                                : [Copy(tokens[start], request.CopiedWords(tokens, start, parts.Target))]
                        )
                    );
                }
            }
        }

        return spans;
    }

    /// <summary>Every word that the language model could be asked about, apart from those that are inserted.</summary>
    public IEnumerable<int> TargetWords(string[] tokens, SearchRequest request) =>
        Collect(tokens, request).SelectMany(span => span.Entries).SelectMany(entry => entry.Words);

    /// <summary>Words with no source.</summary>
    public Entry Insertion(int[] words, float logProb)
    {
        float[] features = NewFeatures(words.Length);
        (features[ChannelFeatures.Inserted], features[ChannelFeatures.InsertLogProb]) = (1, logProb);
        return new Entry(words, features) { Score = Weigh(features), Estimate = Estimate(words) };
    }

    private Entry Copy(string token, int[] words)
    {
        float[] features = NewFeatures(words.Length);
        (features[ChannelFeatures.EntryPenalty], features[ChannelFeatures.Unknown]) = (
            1,
            token == Placeholder.Token ? 0 : 1
        );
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
        (long Learned, long Given) offsets = (_learned?.Find(hash, source) ?? 0, parts.Given?.Find(hash, source) ?? 0);
        if (offsets == (0, 0))
        {
            return [];
        }

        if (!_known.TryGetValue(offsets, out Entry[]? entries))
        {
            _known.Add(
                offsets,
                entries = [
                    .. Unpack(parts.Given, offsets.Given, int.MaxValue),
                    .. Unpack(_learned, offsets.Learned, parts.TableLimit),
                ]
            );
        }

        return entries;
    }

    private Entry[] Unpack(PhraseTable? table, long offset, int limit)
    {
        if (table is null || offset == 0)
        {
            return [];
        }

        var ranked = new (float Cost, long Offset)[table.Open(ref offset)];
        float[] features = NewFeatures(0);
        foreach (ref (float Cost, long Offset) choice in ranked.AsSpan())
        {
            choice.Offset = offset;
            PhraseRecord record = table.Read(ref offset);
            choice.Cost = -Weigh(ReadFeatures(record, features)) - (LanguageModelWeight * record.LanguageModelEstimate);
        }

        Array.Sort(ranked);
        var entries = new Entry[Math.Min(limit, ranked.Length)];
        Span<int> buffer = stackalloc int[PhraseRecord.MaxLength];
        for (int i = 0; i < entries.Length; i++)
        {
            PhraseRecord record = table.Read(ref ranked[i].Offset);
            _links.Clear();
            record.AddLinks(_links);
            features = ReadFeatures(record, NewFeatures(0));
            entries[i] = new Entry(record.Words(buffer).ToArray(), features)
            {
                Score = Weigh(features),
                Estimate = LanguageModelWeight * record.LanguageModelEstimate,
                Links = [.. _links],
            };
        }

        return entries;
    }

    private static float[] ReadFeatures(PhraseRecord record, float[] features)
    {
        (features[ChannelFeatures.WordPenalty], features[ChannelFeatures.EntryPenalty]) = (-record.TargetLength, 1);
        for (int k = ChannelFeatures.Table; k < ChannelFeatures.Grammar; k++)
        {
            features[k] = record.Score(k - ChannelFeatures.Table);
        }

        return features;
    }

    private static float[] NewFeatures(int words)
    {
        float[] features = new float[ChannelFeatures.Grammar];
        features[ChannelFeatures.WordPenalty] = -words;
        return features;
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
}
