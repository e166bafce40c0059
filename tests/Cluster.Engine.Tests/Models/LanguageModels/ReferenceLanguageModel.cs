using System.Globalization;
using System.Text;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;

namespace Cluster.Engine.Tests.Models.LanguageModels;

/// <summary>
/// A back-off language model as a plain dictionary, scored straight from the definition, to check the real one against.
/// <see cref="ToString"/> gives it as an ARPA file, from which the real one can be built.
/// </summary>
internal sealed class ReferenceLanguageModel(int order)
{
    private const string Unknown = "<unk>";
    private const string SentenceStart = "<s>";
    private const string SentenceEnd = "</s>";

    // The keys are words with spaces between them.
    private readonly Dictionary<string, Weights> _ngrams = [];

    /// <summary>A model with arbitrary weights and gaps: an n-gram's prefix or suffix may be missing.</summary>
    public static ReferenceLanguageModel Random(SeededRandom random, string[] words, int order, int ngramsPerOrder)
    {
        var arpa = new ReferenceLanguageModel(order);
        foreach (string word in words.Concat([Unknown, SentenceStart, SentenceEnd]))
        {
            arpa._ngrams[word] = RandomWeights(random, mayBackOff: order > 1);
        }

        for (int length = 2; length <= order; length++)
        {
            for (int i = 0; i < ngramsPerOrder; i++)
            {
                string ngram = RandomNgram(random, words, length);
                arpa._ngrams[ngram] = RandomWeights(random, mayBackOff: length < order);
            }
        }

        return arpa;
    }

    /// <summary>Reads the text of an ARPA file with the real reader.</summary>
    public static NgramLevel[] ParseArpa(string text, VocabularyBuilder vocabulary)
    {
        var stream = new MemoryStream(Encoding.UTF8.GetBytes(text));
        using LineReader lines = LineReader.Open(stream, "test.arpa", null, _ => { });
        return ArpaReader.Read(lines, vocabulary);
    }

    /// <summary>The log10 probability of a whole sentence, with its end marker.</summary>
    public double ScoreSentence(IEnumerable<string> words)
    {
        string[] marked = [SentenceStart, .. words.Select(KnownOrUnknown), SentenceEnd];
        double total = 0;
        for (int end = 2; end <= marked.Length; end++)
        {
            total += Score(marked[Math.Max(0, end - order)..end]);
        }

        return total;
    }

    public override string ToString()
    {
        ILookup<int, string> ngramsByLength = _ngrams.Keys.ToLookup(ngram => ngram.Split(' ').Length);
        var text = new StringBuilder("\\data\\\n");
        for (int length = 1; length <= order; length++)
        {
            text.Append(CultureInfo.InvariantCulture, $"ngram {length}={ngramsByLength[length].Count()}\n");
        }

        for (int length = 1; length <= order; length++)
        {
            text.Append(CultureInfo.InvariantCulture, $"\n\\{length}-grams:\n");
            foreach (string ngram in ngramsByLength[length])
            {
                Weights weights = _ngrams[ngram];
                text.Append(CultureInfo.InvariantCulture, $"{weights.LogProb}\t{ngram}\t{weights.Backoff}\n");
            }
        }

        return text.Append("\n\\end\\\n").ToString();
    }

    /// <summary>One time in six, the first word is the start marker, and likewise the last is the end marker.</summary>
    private static string RandomNgram(SeededRandom random, string[] words, int length)
    {
        string[] ngram = new string[length];
        for (int i = 0; i < length; i++)
        {
            bool wantsMarker = random.Next(6) == 0;
            if (wantsMarker && i == 0)
            {
                ngram[i] = SentenceStart;
            }
            else if (wantsMarker && i == length - 1)
            {
                ngram[i] = SentenceEnd;
            }
            else
            {
                ngram[i] = words[random.Next(words.Length)];
            }
        }

        return string.Join(' ', ngram);
    }

    private static Weights RandomWeights(SeededRandom random, bool mayBackOff)
    {
        double logProb = -(1 + random.Next(3000)) / 1000.0;
        bool backsOff = mayBackOff && random.Next(3) > 0;
        return new Weights(logProb, backsOff ? -random.Next(1000) / 1000.0 : 0);
    }

    private string KnownOrUnknown(string word) => _ngrams.ContainsKey(word) ? word : Unknown;

    /// <summary>The log10 probability of the last word after the others.</summary>
    private double Score(string[] ngram)
    {
        if (_ngrams.TryGetValue(string.Join(' ', ngram), out Weights listed))
        {
            return listed.LogProb;
        }

        string context = string.Join(' ', ngram[..^1]);
        return _ngrams.GetValueOrDefault(context).Backoff + Score(ngram[1..]);
    }

    private readonly record struct Weights(double LogProb, double Backoff);
}
