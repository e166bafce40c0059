using Cluster.Benchmarks.Harness;
using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Models;
using Cluster.Engine.Work;

namespace Cluster.Benchmarks.Systems;

/// <summary>
/// Trains an analyser, and scores <c>mtc parse --tokenized</c> on the gold words of each test set. Punctuation and the
/// subtypes of relations count.
/// </summary>
internal sealed class AnalysisBenchmark(Bench bench, AnalyserSetup setup)
{
    private const int TimedCopies = 20;
    private const string NotApplicable = "";

    private readonly string _output = bench.ScratchFile("parsed.conllu");

    private string Part => Path.Combine(setup.Model(bench), PartNames.SourceAnalyser);

    public static void Accuracy(Bench bench, string only)
    {
        string[] wordColumns = ["Word F1", "UPOS", "XPOS", "Features", "Lemmas", "Inflection"];
        Table.Header(["Model", "Test", .. wordColumns, "UAS", "LAS", "Chunk F1"]);
        foreach (
            AnalyserSetup setup in AnalyserSetup.All.Where(setup => setup.Name.Contains(only, StringComparison.Ordinal))
        )
        {
            setup.Train(bench);
            var benchmark = new AnalysisBenchmark(bench, setup);
            foreach (string test in setup.Tests)
            {
                benchmark.Score(test, lowerCase: false);
                if (setup.Corpus is { Tokenized: true })
                {
                    benchmark.Score(test, lowerCase: true);
                }
            }
        }
    }

    public void Speed()
    {
        ProcessRun training = setup.Train(bench);
        Console.WriteLine($"Training: {training.Seconds:F1} s, {training.PeakMegabytes:F0} MB.");
        Console.WriteLine($"Part: {new FileInfo(Part).Length >> 20} MB.");

        string[] lines = [.. Read(AnalyserSetup.PathOf(bench, setup.Tests[0])).Select(WithSpaces)];
        ProcessRun bulk = Parse(Enumerable.Repeat(lines, TimedCopies).SelectMany(copy => copy), "--tokenized");
        Console.WriteLine($"Parsing: {lines.Length * TimedCopies / bulk.Seconds:F0} sentences a second.");
        Console.WriteLine($"One line: {Parse(lines[..1]).Seconds:F2} s.");
    }

    private static IReadOnlyList<Word[]> Read(string path) => Treebank.Read([path], null, new WorkContext()).Sentences;

    /// <summary>
    /// A space inside a word, as in French numbers, becomes a no-break one, so that the word stays one token.
    /// </summary>
    private static string WithSpaces(Word[] sentence) =>
        string.Join(' ', sentence.Select(word => word.Form.Replace(' ', '\u00A0')));

    private static string F1<T>(HashSet<T> gold, HashSet<T> found)
    {
        double f1 = 2.0 * gold.Count(found.Contains) / (gold.Count + found.Count);
        return $"{100 * f1:F1}";
    }

    /// <summary>Where each word lies among the characters of the whole text.</summary>
    private static HashSet<Range> WordSpans(IReadOnlyList<Word[]> sentences)
    {
        HashSet<Range> spans = [];
        int start = 0;
        foreach (Word word in sentences.SelectMany(sentence => sentence))
        {
            int end = start + word.Form.Count(character => !char.IsWhiteSpace(character));
            spans.Add(start..end);
            start = end;
        }

        return spans;
    }

    /// <summary>A chunk is a word labelled <c>B-</c> and the words labelled <c>I-</c> after it.</summary>
    private static HashSet<ChunkSpan> Chunks(IReadOnlyList<Word[]> sentences)
    {
        HashSet<ChunkSpan> chunks = [];
        foreach ((int sentence, Word[] words) in sentences.Index())
        {
            foreach (Word first in words.Where(word => word.Chunk[0] == 'B'))
            {
                int followers = words.Skip(first.End).TakeWhile(word => word.Chunk[0] == 'I').Count();
                chunks.Add(new ChunkSpan(sentence, first.Start, first.End + followers, first.Chunk));
            }
        }

        return chunks;
    }

    private ProcessRun Parse(IEnumerable<string> lines, params string[] options) =>
        bench.RunMtc(
            ["parse", "--model", setup.Model(bench), .. options],
            bench.WriteScratchFile("parsed.txt", lines),
            _output
        );

    private void Score(string test, bool lowerCase)
    {
        IReadOnlyList<Word[]> gold = Read(AnalyserSetup.PathOf(bench, test));
        Parse(gold.Select(WithSpaces).Select(InCase), "--tokenized");
        IReadOnlyList<Word[]> found = Read(_output);
        if (!gold.Select(sentence => sentence.Length).SequenceEqual(found.Select(sentence => sentence.Length)))
        {
            throw new InvalidOperationException($"The words of {test} did not come back one for one.");
        }

        Word[] goldWords = [.. gold.SelectMany(sentence => sentence)];
        Word[] foundWords = [.. found.SelectMany(sentence => sentence)];
        bool hasTrees = test != AnalyserSetup.ChunkTest;
        bool isChinese = setup.Language == "zh";
        bool inflects = hasTrees && !isChinese;
        using Analyser analyser = Analyser.Open(Part);
        Table.Row(
            setup.Name,
            lowerCase ? $"{test}, lower case" : test,
            isChinese ? SegmentationF1(gold) : NotApplicable,
            Accuracy(hasTrees, (right, given) => right.Tag == given.Tag),
            Accuracy(goldWords[0].FineTag != Word.None, (right, given) => right.FineTag == given.FineTag),
            Accuracy(hasTrees, (right, given) => right.Features == given.Features),
            Accuracy(inflects, (right, given) => InCase(right.Lemma) == given.Lemma),
            Accuracy(inflects, (right, _) => InflectsToItsForm(right)),
            Accuracy(hasTrees, (right, given) => right.Head == given.Head),
            Accuracy(hasTrees, (right, given) => right.Head == given.Head && right.Relation == given.Relation),
            hasTrees ? NotApplicable : F1(Chunks(gold), Chunks(found))
        );

        string InCase(string text) => lowerCase ? text.ToLowerInvariant() : text;

        bool InflectsToItsForm(Word word) =>
            analyser.Inflect(word.Lemma, word.Tag, word.Features).Equals(word.Form, StringComparison.OrdinalIgnoreCase);

        string Accuracy(bool applies, Func<Word, Word, bool> isRight)
        {
            if (!applies)
            {
                return NotApplicable;
            }

            bool[] verdicts = [.. goldWords.Zip(foundWords, isRight)];
            return $"{100 * Statistics.Share(verdicts, verdict => verdict):F1}";
        }
    }

    /// <summary>Gives the analyser each sentence without its spaces, and scores the words that it finds.</summary>
    private string SegmentationF1(IReadOnlyList<Word[]> gold)
    {
        Parse(gold.Select(sentence => string.Concat(sentence.Select(word => word.Form))));
        return F1(WordSpans(gold), WordSpans(Read(_output)));
    }

    private sealed record ChunkSpan(int Sentence, int Start, int End, string Label);
}
