using Cluster.Engine.Learning.Analysis.Spelling;
using Cluster.Engine.Learning.Analysis.Storage;
using Cluster.Engine.Learning.Analysis.Training;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Learning.Analysis;

/// <summary>
/// Learns an <see cref="Analyser"/> from a treebank, for the tokens of one side of a model. It finds out how that side
/// of the corpus is spelt, turns the treebank into a <see cref="TrainingSet"/> in that spelling, and learns the stages'
/// weights (<see cref="StageTrainer"/>) and the lists of words (<see cref="WordListTrainer"/>).
/// </summary>
internal static class AnalyserTrainer
{
    /// <summary>Trains an analyser and writes its part.</summary>
    /// <param name="treebank">What to learn from.</param>
    /// <param name="language">The code of the language.</param>
    /// <param name="tokenized">Whether the user tokenised the corpus.</param>
    /// <param name="corpusWords">The vocabulary of that side of the corpus, commonest first. It may be empty.</param>
    /// <param name="seed">Seeds the order of the examples, and dropout.</param>
    /// <param name="path">The file to write.</param>
    /// <param name="work">The threads to use, and where to report.</param>
    /// <param name="corpus">That side's sentences. They are read only to match a Chinese treebank's script.</param>
    public static void Train(
        Treebank treebank,
        string language,
        bool tokenized,
        IReadOnlyList<string> corpusWords,
        int seed,
        string path,
        WorkContext work,
        IEnumerable<string[]>? corpus = null
    )
    {
        work.Progress(new WorkProgress("Learning to tag", 0, 0, "passes"));
        string[] treebankWords =
        [
            .. treebank.Files.SelectMany(file => file.Words).Select(word => word.Form).Distinct(),
        ];
        var spelling = new CorpusSpelling(
            language,
            ConventionDetector.Detect(language, tokenized, corpusWords, treebankWords),
            MatchScripts(treebank, language, corpus, work)
        );
        var lexicon = new AnalyserLexiconBuilder();
        spelling.Write(lexicon);

        TrainingSet trainingSet = TrainingSet.From(treebank, spelling, corpusWords, work);
        var trainer = new StageTrainer(trainingSet, lexicon, seed, work);
        AnalyserModel model = trainer.Train(alongside: () =>
            WordListTrainer.Learn(lexicon, trainingSet.Examples, corpusWords, spelling)
        );
        model.Write(path, lexicon);
    }

    /// <summary>The pairs of characters that <see cref="ScriptMatcher"/> finds, or none if it is not needed.</summary>
    private static string MatchScripts(
        Treebank treebank,
        string language,
        IEnumerable<string[]>? corpus,
        WorkContext work
    )
    {
        if (corpus is null || new Language(language).Code != "zh")
        {
            return "";
        }

        string pairs = ScriptMatcher.Match(treebank.Files, corpus.Select(tokens => string.Concat(tokens)));
        if (pairs.Length > 0)
        {
            work.Note(
                $"A treebank is in another script than the corpus. {pairs.Length / 2} of its characters were matched "
                    + "to the corpus's by their neighbours; one in the corpus's script would do better."
            );
        }

        return pairs;
    }
}
