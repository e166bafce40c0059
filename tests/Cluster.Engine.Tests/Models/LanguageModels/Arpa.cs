using System.Globalization;
using System.Text;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;

namespace Cluster.Engine.Tests.Models.LanguageModels;

/// <summary>A back-off model as plain dictionaries, scored straight from the definition, to check the real one against.</summary>
internal sealed class Arpa(int order)
{
    public Dictionary<string, (double LogProb, double Backoff)> Ngrams { get; } = [];

    /// <summary>A model with arbitrary weights and gaps: an n-gram's prefix or suffix may be missing.</summary>
    public static Arpa Random(SeededRandom random, string[] words, int order, int ngramsPerOrder)
    {
        var arpa = new Arpa(order);
        foreach (string word in words.Concat(["<unk>", "<s>", "</s>"]))
        {
            arpa.Ngrams[word] = Weights(order > 1);
        }

        for (int n = 2; n <= order; n++)
        {
            for (int i = 0; i < ngramsPerOrder; i++)
            {
                string[] ngram =
                [
                    .. Enumerable
                        .Range(0, n)
                        .Select(k =>
                            random.Next(6) == 0 && (k == 0 || k == n - 1)
                                ? (k == 0 ? "<s>" : "</s>")
                                : words[random.Next(words.Length)]
                        ),
                ];
                arpa.Ngrams[string.Join(' ', ngram)] = Weights(n < order);
            }
        }

        return arpa;

        (double, double) Weights(bool backsOff) =>
            (-(1 + random.Next(3000)) / 1000.0, backsOff && random.Next(3) > 0 ? -random.Next(1000) / 1000.0 : 0);
    }

    public static NgramLevel[] Parse(string text, VocabularyBuilder vocabulary)
    {
        using LineReader lines = LineReader.Open(new MemoryStream(Encoding.UTF8.GetBytes(text)), "test.arpa", null, _ =>
        { });
        return ArpaReader.Read(lines, vocabulary);
    }

    public double Sentence(IEnumerable<string> words)
    {
        string[] all = ["<s>", .. words.Select(word => Ngrams.ContainsKey(word) ? word : "<unk>"), "</s>"];
        return Enumerable.Range(1, all.Length - 1).Sum(i => Score(all[Math.Max(0, i + 1 - order)..(i + 1)]));
    }

    public override string ToString()
    {
        var levels = Enumerable
            .Range(1, order)
            .Select(n => (n, Entries: Ngrams.Where(entry => entry.Key.Split(' ').Length == n).ToList()))
            .ToList();
        return "\\data\\\n"
            + string.Concat(levels.Select(level => $"ngram {level.n}={level.Entries.Count}\n"))
            + string.Concat(
                levels.Select(level =>
                    $"\n\\{level.n}-grams:\n"
                    + string.Concat(
                        level.Entries.Select(entry =>
                            string.Create(
                                CultureInfo.InvariantCulture,
                                $"{entry.Value.LogProb}\t{entry.Key}\t{entry.Value.Backoff}\n"
                            )
                        )
                    )
                )
            )
            + "\n\\end\\\n";
    }

    private double Score(string[] ngram) =>
        Ngrams.TryGetValue(string.Join(' ', ngram), out (double LogProb, double) found)
            ? found.LogProb
            : Ngrams.GetValueOrDefault(string.Join(' ', ngram[..^1])).Backoff + Score(ngram[1..]);
}
