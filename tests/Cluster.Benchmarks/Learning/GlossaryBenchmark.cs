using Cluster.Benchmarks.Harness;

namespace Cluster.Benchmarks.Learning;

/// <summary>
/// Translating with a large glossary: whether every term appears, and what it costs. The terms are words and pairs of
/// words drawn evenly from those that the input has, and each gets a translation that nothing else gives.
/// </summary>
internal static class GlossaryBenchmark
{
    private const int TermCount = 10_000;

    public static void Run(Bench bench)
    {
        string input = Corpus.Hansards.Plain(bench, "bulk", "fr");
        string output = bench.ScratchFile("with-terms");
        string[][] sentences = [.. File.ReadLines(input).Select(Outputs.Words)];
        Dictionary<string, string> terms = ChooseTerms(sentences);
        string glossary = bench.WriteScratchFile("glossary", terms.Select(term => $"{term.Key}\t{term.Value}"));

        string[] translate = ["translate", "--model", bench.HansardsModel];
        List<ProcessRun> runsWithout = [];
        List<ProcessRun> runsWith = [];
        for (int repeat = 0; repeat < bench.Repeats; repeat++)
        {
            runsWithout.Add(bench.RunMtc(translate, input, output));
            runsWith.Add(bench.RunMtc([.. translate, "--glossary", glossary], input, output));
        }

        CountAppearances(sentences, Outputs.ReadLines(output, sentences.Length), terms);
        double without = ProcessRun.MedianSeconds(runsWithout);
        double with = ProcessRun.MedianSeconds(runsWith);
        Console.WriteLine(
            $"{without:F2} s without the glossary and {with:F2} s with it: {(with / without) - 1:P0} more."
        );
    }

    private static Dictionary<string, string> ChooseTerms(string[][] sentences)
    {
        string[] candidates = [.. sentences.SelectMany(WordsAndPairs).Where(IsLowerCaseWords).Distinct()];
        Dictionary<string, string> terms = [];
        for (long index = 0; index < TermCount; index++)
        {
            terms.Add(candidates[index * candidates.Length / TermCount], $"term{index}");
        }

        return terms;
    }

    private static IEnumerable<string> WordsAndPairs(string[] words) =>
        words.Concat(words.Zip(words.Skip(1), (first, second) => $"{first} {second}"));

    private static bool IsLowerCaseWords(string term) =>
        term.All(character => char.IsLower(character) || character == ' ');

    private static void CountAppearances(string[][] sentences, string[] translations, Dictionary<string, string> terms)
    {
        int matches = 0;
        int appearances = 0;
        for (int line = 0; line < sentences.Length; line++)
        {
            List<string> unclaimedWords = [.. Outputs.Words(translations[line])];
            foreach (string expected in ExpectedTranslations(sentences[line], terms))
            {
                matches++;
                if (unclaimedWords.Remove(expected))
                {
                    appearances++;
                }
            }
        }

        Console.WriteLine($"{appearances:N0} of {matches:N0} matches appear.");
    }

    /// <summary>
    /// The translation of each term that matches, from left to right, where a pair wins over its first word.
    /// </summary>
    private static IEnumerable<string> ExpectedTranslations(string[] words, Dictionary<string, string> terms)
    {
        int position = 0;
        while (position < words.Length)
        {
            if (
                position + 1 < words.Length
                && terms.TryGetValue($"{words[position]} {words[position + 1]}", out string? ofPair)
            )
            {
                yield return ofPair;
                position++;
            }
            else if (terms.TryGetValue(words[position], out string? ofWord))
            {
                yield return ofWord;
            }

            position++;
        }
    }
}
