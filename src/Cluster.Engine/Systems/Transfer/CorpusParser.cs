using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// Parses both sides of the corpus into the <see cref="AlignedStructures"/> from which <c>transfer</c> learns. Parsing
/// is slow and the results are held in memory, so it leaves out long sentences, and takes an even sample of a large
/// corpus.
/// </summary>
internal static class CorpusParser
{
    private const int LongestSentence = 40;
    private const int MostSourceWords = 1_500_000;

    /// <summary>How many of the best parses of each side compete to be the most similar pair.</summary>
    private const int ParsesPerSentence = 3;

    /// <exception cref="MtcException">
    /// A treebank had no trees to learn a parser from, or no pair can be used.
    /// </exception>
    public static ParsedLine[] Parse(TrainingData data)
    {
        using Analyser sourceParser = Analyser.Open(data.PathOf(PartNames.SourceAnalyser));
        using Analyser targetParser = Analyser.Open(data.PathOf(PartNames.TargetAnalyser));
        RequireParser(sourceParser, "source");
        RequireParser(targetParser, "target");

        AlignedCorpus corpus = data.Aligned;
        int[] lines = ChooseLines(data);
        if (lines.Length == 0)
        {
            throw new MtcException(
                $"transfer learns from pairs of up to {LongestSentence} tokens with no placeholder, "
                    + "and the corpus has none. Give one sentence a line."
            );
        }

        var parsed = new ParsedLine[lines.Length];
        int done = 0;
        data.Work.For(lines.Length, index =>
        {
            int line = lines[index];
            List<Word[]> sources = sourceParser.Parses(corpus.Source.Spell(line), ParsesPerSentence);
            List<Word[]> targets = targetParser.Parses(corpus.Target.Spell(line), ParsesPerSentence);
            parsed[index] = new ParsedLine(line, AlignedStructures.MostSimilar(sources, targets, corpus.Links[line]));
            int doneSoFar = Interlocked.Increment(ref done);
            data.Work.Progress(new WorkProgress("Parsing the corpus", doneSoFar, lines.Length, "pairs"));
        });
        return parsed;
    }

    private static void RequireParser(Analyser analyser, string side)
    {
        if (!analyser.HasParser)
        {
            throw new MtcException(
                $"transfer needs dependency trees, and the {side} treebank has none. Give a CoNLL-U file with heads."
            );
        }
    }

    /// <summary>
    /// Pairs with a placeholder are left out too, since placeholders are always copied and need no rules.
    /// </summary>
    private static int[] ChooseLines(TrainingData data)
    {
        AlignedCorpus corpus = data.Aligned;
        int sourcePlaceholder = data.Source.Vocabulary.Find(Placeholder.Token);
        int targetPlaceholder = data.Target.Vocabulary.Find(Placeholder.Token);
        int stride = 1 + (data.Source.WordCount / MostSourceWords);
        List<int> lines = [];
        for (int line = 0; line < corpus.Count; line += stride)
        {
            if (IsUsable(corpus.Source[line], sourcePlaceholder) && IsUsable(corpus.Target[line], targetPlaceholder))
            {
                lines.Add(line);
            }
        }

        return [.. lines];
    }

    private static bool IsUsable(ReadOnlySpan<int> sentence, int placeholder) =>
        sentence.Length <= LongestSentence && !sentence.Contains(placeholder);

    /// <summary>The index of a pair in the corpus, and its f-structures.</summary>
    internal readonly record struct ParsedLine(int Line, AlignedStructures Structures);
}
