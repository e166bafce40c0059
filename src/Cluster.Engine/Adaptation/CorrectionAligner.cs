using Cluster.Engine.Learning.Alignment;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Models;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Models.Partitions;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work;

namespace Cluster.Engine.Adaptation;

/// <summary>
/// Aligns a few new pairs with what a trained model knows. They are too few to learn from alone, so the aligner also gets
/// one-word pairs from the model's lexicon, each repeated according to its probability.
/// </summary>
internal static class CorrectionAligner
{
    // What a certain translation is worth, in sightings.
    private const int Copies = 8;

    /// <summary>Each pair's links, in order of source and target. A pair with an empty side, or too long to align, has none.</summary>
    public static WordLink[][] Align(
        ModelParts parts,
        IReadOnlyList<(string[] Source, string[] Target)> pairs,
        WorkContext work
    )
    {
        int[] usable =
        [
            .. Enumerable.Range(0, pairs.Count).Where(pair => Fits(pairs[pair].Source) && Fits(pairs[pair].Target)),
        ];
        WordLink[][] links = [.. Enumerable.Repeat(Array.Empty<WordLink>(), pairs.Count)];
        if (usable.Length > 0)
        {
            List<(string[] Source, string[] Target)> corpus = [.. usable.Select(pair => pairs[pair])];
            corpus.AddRange(KnownPairs(parts, corpus));
            LinkTable found = WordAligner.Align(
                EncodedText.Encode(corpus.Select(pair => pair.Source)),
                EncodedText.Encode(corpus.Select(pair => pair.Target)),
                Symmetrization.GrowDiagFinalAnd,
                work with
                {
                    Progress = _ => { },
                }
            );
            foreach ((int index, int pair) in usable.Index())
            {
                links[pair] = found[index].ToArray();
            }
        }

        return links;
    }

    private static bool Fits(string[] words) => words.Length is > 0 and <= WordAligner.MaxLength;

    private static List<(string[], string[])> KnownPairs(
        ModelParts parts,
        List<(string[] Source, string[] Target)> pairs
    )
    {
        string[] words = [.. pairs.SelectMany(pair => pair.Source).Distinct()];
        HashSet<string> targets = [.. pairs.SelectMany(pair => pair.Target)];
        var known = new List<(string[], string[])>();
        void Add(string from, string to, int copies) =>
            known.AddRange(Enumerable.Repeat<(string[], string[])>(([from], [to]), targets.Contains(to) ? copies : 0));

        // Names, numbers and punctuation are mostly the same on both sides.
        Array.ForEach(words, word => Add(word, word, 1));
        foreach (string name in new[] { PartNames.Phrases, PartNames.UserLexicon }.Where(parts.Has))
        {
            using var source = new Vocabulary(parts.PathOf(PartNames.SourceVocabulary));
            using var target = new Vocabulary(parts.PathOf(PartNames.TargetVocabulary));
            using var head = new PhraseTable(parts.PathOf(name));
            foreach (string[] batch in words.Chunk(SliceRequest.MaxSentences))
            {
                int[] ids = Array.ConvertAll(batch, word => source.Find(word));
                PhraseTable table =
                    name == PartNames.Phrases && parts.FetchSlices is { } fetch ? Slice(head, ids, fetch) : head;
                for (int i = 0; i < ids.Length; i++)
                {
                    foreach ((int word, int copies) in Translations(table, ids[i]))
                    {
                        Add(batch[i], target[word].ToString(), copies);
                    }
                }
            }
        }

        return known;
    }

    private static PhraseTable Slice(PhraseTable head, int[] words, Func<string, byte[], byte[][]> fetch)
    {
        var request = new SliceRequest(SliceKind.Phrases);
        Array.ForEach(words, word => request.Add([word]));
        return head.WithEntries(fetch(PartNames.Phrases, request.ToBytes()));
    }

    private static List<(int Word, int Copies)> Translations(PhraseTable table, int word)
    {
        var found = new List<(int, int)>();
        long offset = table.Find([word]);
        Span<int> buffer = stackalloc int[PhraseRecord.MaxLength];
        for (int left = offset == 0 ? 0 : table.Open(ref offset); left > 0; left--)
        {
            PhraseRecord record = table.Read(ref offset);
            if (record.TargetLength == 1)
            {
                // The first and third scores are the two directions, here and in Moses's tables.
                double logProb = (record.Score(0) + record.Score(table.ScoreCount > 2 ? 2 : 0)) / 2;
                found.Add((record.Words(buffer)[0], (int)((Copies * Math.Exp(Math.Min(0, logProb))) + 0.8)));
            }
        }

        return found;
    }
}
