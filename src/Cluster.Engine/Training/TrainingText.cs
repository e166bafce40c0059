using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Training;

/// <summary>All the text of a job as tokens, with its case still as it was written.</summary>
/// <param name="Source">The corpus's source side.</param>
/// <param name="Target">The corpus's target side, and after it the monolingual text.</param>
/// <param name="Entries">The words of the user's lexicon, patterns and the like.</param>
internal sealed record TrainingText(EncodedText Source, EncodedText Target, IReadOnlyList<TokenPair> Entries)
{
    public static TrainingText Read(TrainingJob job, WorkContext work)
    {
        work.Progress(new WorkProgress("Reading text", 0, 0, "lines"));
        List<TokenPair> entries = [];
        SystemOption? optionWithEntries = null;
        foreach (SystemOption option in job.Catalog.Options)
        {
            int countBefore = entries.Count;
            entries.AddRange(option.Entries(job.Options, job.SourceSide, job.TargetSide));
            if (entries.Count > countBefore)
            {
                optionWithEntries = option;
            }
        }

        EncodedText source = Encode(job.Corpus.Source, job.SourceSide, work);
        EncodedText target = Encode(job.Corpus.Target.Concat(job.Monolingual), job.TargetSide, work);
        if (target.WordCount == 0 && job.Corpus == Bitext.None && optionWithEntries is not null)
        {
            work.Note(
                "Warning: with no target text, "
                    + $"the language model knows only the words of the {optionWithEntries.Name}. "
                    + $"Give text with {work.Audience.Option("monolingual")}."
            );
            target = EncodedText.Encode(entries.Select(entry => entry.Target));
        }

        return new TrainingText(source, target, entries);
    }

    private static EncodedText Encode(IEnumerable<string> lines, TextSide side, WorkContext work) =>
        EncodedText.Encode(ParallelText.Tokenize(lines, side.Tokenize, work), work.Area);
}
