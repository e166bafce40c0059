using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Systems.Chunk;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;

namespace Cluster.Benchmarks.Systems;

/// <summary>
/// The baseline for <c>chunk</c>: in the source's order, the commonest sense of the longest entry at each place, from
/// that system's own dictionary.
/// </summary>
internal static class WordForWord
{
    public static List<string> Translate(string model, IEnumerable<string> lines)
    {
        using Translator translator = Translator.Open(model);
        using var system = new ChunkSystem(translator.Manifest.System(ChunkSystem.Name), translator.Parts);
        List<string> translations = [];
        foreach (string line in lines)
        {
            PreparedLine prepared = translator.Codec.Prepare(line);
            TargetToken[][] segments = [.. prepared.Segments.Select(tokens => Translate(system, tokens))];
            translations.Add(translator.Codec.Restore(prepared, segments).Text);
        }

        return translations;
    }

    private static TargetToken[] Translate(ChunkSystem system, string[] tokens)
    {
        int[] ids = Array.ConvertAll(tokens, token => system.Parts.Source.Find(token));
        List<TargetToken> words = [];
        int start = 0;
        while (start < ids.Length)
        {
            int end = EndOfLongestEntry(system, ids, start);
            List<PhraseEntry> senses = system.Senses(ids.AsSpan(start..end));
            if (senses.Count == 0)
            {
                words.Add(new TargetToken(tokens[start], CopyOf: start, []));
            }
            else
            {
                IEnumerable<string> commonest = senses[0].Words.Select(word => system.Parts.Target[word].ToString());
                words.AddRange(commonest.Select(word => new TargetToken(word, TargetToken.NoCopy, [])));
            }

            start = end;
        }

        return [.. words];
    }

    /// <summary>Where the longest entry from this place ends, or the next place if there is none.</summary>
    private static int EndOfLongestEntry(ChunkSystem system, int[] ids, int start)
    {
        int end = ids.Length;
        while (end > start + 1 && system.Senses(ids.AsSpan(start..end)).Count == 0)
        {
            end--;
        }

        return end;
    }
}
