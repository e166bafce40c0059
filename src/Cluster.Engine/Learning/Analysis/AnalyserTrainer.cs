using Cluster.Engine.Learning.Analysis.Perceptrons;
using Cluster.Engine.Learning.Analysis.Training;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Learning.Analysis;

/// <summary>Learns an <see cref="Analyser"/> from a treebank, for the tokens of one side of a model.</summary>
internal static class AnalyserTrainer
{
    private const int MostCorpusWords = 200_000;

    /// <summary>
    /// Writes the part. <paramref name="corpusWords"/> is the vocabulary of that side of the corpus, commonest first, and may be empty.
    /// <paramref name="corpus"/> is its sentences, which are read only to match a Chinese treebank's script to theirs.
    /// </summary>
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
        string[] forms = [.. treebank.Files.SelectMany(file => file.Words).Select(word => word.Form).Distinct()];
        string variants =
            corpus is not null && new Language(language).Code == "zh"
                ? ScriptMatcher.Match(treebank.Files, corpus.Select(tokens => string.Concat(tokens)))
                : "";
        if (variants.Length > 0)
        {
            work.Note(
                $"A treebank is in another script than the corpus. {variants.Length / 2} of its characters were matched to the corpus's by their neighbours; one in the corpus's script would do better."
            );
        }

        var spelling = new Spelling(language, Spelling.Detect(language, tokenized, corpusWords, forms), variants);
        var syllabus = new Syllabus(treebank, spelling, corpusWords, work);
        var lexicon = new Lexicon.Builder();
        spelling.Write(lexicon);
        new StageTrainer(syllabus, lexicon, seed, work)
            .Train(() => LearnWords(syllabus.Examples, corpusWords, spelling, lexicon))
            .Write(path, lexicon);
    }

    private static void LearnWords(
        Example[] examples,
        IReadOnlyList<string> corpusWords,
        Spelling spelling,
        Lexicon.Builder lexicon
    )
    {
        (string Form, Word Word, Example Example)[] words =
        [
            .. examples
                .Where(example => !example.IsCopy)
                .SelectMany(example => example.Words.Select((word, at) => (example.Sheet.Texts[at], word, example))),
        ];
        foreach (var form in words.GroupBy(word => Sheet.KeyOf(word.Form)))
        {
            bool tagged = form.Any(word => word.Example.Has(Teaches.Tags));
            lexicon.Add(
                Entry.TagsOfWord,
                form.Key,
                LabelSet.Ranked(
                    form.Where(word => word.Example.Has(Teaches.Tags) == tagged).Select(word => word.Word.Tag)
                )
            );
        }

        (string Form, string Lemma, string Tag, string? Features)[] lemmas =
        [
            .. words
                .Where(word => word.Example.Has(Teaches.Lemmas))
                .Select(word =>
                    (
                        word.Form,
                        spelling.Plain(word.Word.Lemma),
                        word.Word.Tag,
                        word.Example.Has(Teaches.Features) ? word.Word.Features : null
                    )
                ),
        ];
        foreach (
            string known in lemmas
                .SelectMany(word => new[] { word.Form, word.Lemma })
                .Concat(corpusWords.Take(MostCorpusWords).Select(spelling.Plain))
                .Distinct()
        )
        {
            lexicon.Add(Lexicon.Key(Entry.Known, known.ToLowerInvariant()), 1);
        }

        Lemmatiser.Learn(lexicon, lemmas);
        Inflector.Learn(
            lexicon,
            lemmas
                .Where(word => word.Features is not null)
                .Select(word => (word.Form, word.Lemma, word.Tag, word.Features!))
        );
    }
}
