using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Systems.Common.Channel;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Chunk;

/// <summary>
/// Trains <c>chunk</c>. It writes the lexicons that make up the dictionary, stores the structure rules that the user
/// gave or that come with mtc, and measures the <see cref="Associations"/> of words in the text of each language.
/// </summary>
internal static class ChunkTrainer
{
    public static void Train(TrainingData data)
    {
        ChannelTrainer.Train(data);
        StructureRule[] rules = data.Options.Get(ChunkKind.StructuresOption)
            ?? StructureRuleFile.BuiltIn(data.SourceSide.Language, data.TargetSide.Language);
        StructureRuleStorage.Write(data.PathOf(ChunkKind.StructuresPart), rules);
        if (!data.Has(ChunkKind.AssociationsPart))
        {
            MeasureAssociations(data);
        }
    }

    private static void MeasureAssociations(TrainingData data)
    {
        data.Work.Progress(new WorkProgress("Measuring word associations", 0, 0, "lines"));
        HashSet<ulong> senses = HashesOfSenses(data);
        using Analyser analyser = Analyser.Open(data.PathOf(PartNames.SourceAnalyser));
        Associations.Write(
            data.PathOf(ChunkKind.AssociationsPart),
            source: WordsOfEach(SourceSentences(data), analyser),
            target: Enumerable.Range(0, data.Target.Count).Select(line => FindSenses(data.Target[line], senses))
        );
    }

    /// <summary>The hashes of all the target expressions that are a sense of some single source word.</summary>
    private static HashSet<ulong> HashesOfSenses(TrainingData data)
    {
        using PhraseTable? user = data.Has(PartNames.UserLexicon) ? new(data.PathOf(PartNames.UserLexicon)) : null;
        using PhraseTable? learned = data.Source.Count > 0 ? new(data.PathOf(PartNames.Phrases)) : null;
        var dictionary = new ChunkDictionary(user, learned);
        HashSet<ulong> hashes = [];
        for (int word = 0; word < data.Source.Vocabulary.Count; word++)
        {
            foreach (PhraseEntry sense in dictionary.Senses([word]))
            {
                hashes.Add(PhraseHash.Of(sense.Words));
            }
        }

        return hashes;
    }

    /// <summary>The tokens of the monolingual source text, and then those of the corpus's source side.</summary>
    private static IEnumerable<string[]> SourceSentences(TrainingData data)
    {
        IReadOnlyList<string> monolingual = data.Options.Get(ChunkKind.SourceTextOption) ?? [];
        IEnumerable<string[]> corpus = Enumerable.Range(0, data.Source.Count).Select(data.Source.Spell);
        return monolingual.Select(data.SourceSide.Tokenize).Concat(corpus);
    }

    /// <summary>In the source, every token is an expression.</summary>
    private static IEnumerable<List<Associations.Expression>> WordsOfEach(
        IEnumerable<string[]> sentences,
        Analyser analyser
    )
    {
        // Finding a lemma is slow, so it is done once for each distinct token.
        Dictionary<string, ulong> keyOfToken = [];
        foreach (string[] tokens in sentences)
        {
            var words = new List<Associations.Expression>(tokens.Length);
            foreach ((int position, string token) in tokens.Index())
            {
                if (!keyOfToken.TryGetValue(token, out ulong key))
                {
                    key = Associations.SourceKey(analyser, token);
                    keyOfToken.Add(token, key);
                }

                words.Add(new Associations.Expression(key, position, position + 1));
            }

            yield return words;
        }
    }

    /// <summary>
    /// In the target, every run of tokens that is some word's sense is an expression. They may overlap.
    /// </summary>
    private static List<Associations.Expression> FindSenses(ReadOnlySpan<int> words, HashSet<ulong> senses)
    {
        List<Associations.Expression> found = [];
        for (int start = 0; start < words.Length; start++)
        {
            ulong hash = PhraseHash.Empty;
            for (int end = start + 1; end <= Math.Min(words.Length, start + PhraseExtractor.MaxLength); end++)
            {
                hash = PhraseHash.Extend(hash, words[end - 1]);
                if (senses.Contains(hash))
                {
                    found.Add(new Associations.Expression(hash, start, end));
                }
            }
        }

        return found;
    }
}
