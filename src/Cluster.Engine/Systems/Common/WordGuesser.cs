using Cluster.Engine.Models;

namespace Cluster.Engine.Systems.Common;

/// <summary>
/// Reads a word that the corpus never had as words that it did: as another form of one, or as a compound (Koehn and Knight, 2003).
/// It knows no language. The endings that it may drop or add are those that most often turn one frequent word into another. Thread-safe.
/// </summary>
internal sealed class WordGuesser : IDisposable
{
    /// <summary>The search limit that turns it on for a system. An imported model lacks it, and so copies what Moses copies.</summary>
    public const string LimitName = "guess";

    private const int ShortestPiece = 4,
        LongestWord = 40,
        MostPieces = 3,
        MostEndings = 8,
        FrequentWords = 5000;

    // A piece costs the log of its rank, and these besides.
    private const double PieceCost = 4,
        EndingCost = 1.5;

    private readonly Vocabulary _source;
    private readonly Vocabulary _target;
    private readonly Vocabulary? _learned;
    private readonly Lazy<string[]> _endings;

    public WordGuesser(ModelParts parts)
    {
        _source = new Vocabulary(parts.PathOf(PartNames.SourceVocabulary));
        _target = new Vocabulary(parts.PathOf(PartNames.TargetVocabulary));
        _learned = parts.Has(LearnedParts.SourceVocabulary)
            ? new Vocabulary(parts.PathOf(LearnedParts.SourceVocabulary))
            : null;
        _endings = new Lazy<string[]>(FindEndings);
    }

    /// <summary>The known words that a token stands for, or null if it is to be left as it is.</summary>
    public string[]? Guess(string token) =>
        token.Length is <= ShortestPiece or > LongestWord
        || Has(_source, token)
        || Has(_target, token)
        || Has(_learned, token)
        || !token.Split('-').All(IsPlainWord)
            ? null
            : Read(token, char.IsUpper(token[0]), MostPieces).Words switch
            {
                // What both languages spell alike is likely a name, and so is a word that only looks like a form of it.
                [var only] when Has(_target, only) => null,
                var words => words,
            };

    public void Dispose()
    {
        _source.Dispose();
        _target.Dispose();
        _learned?.Dispose();
    }

    private static bool Has(Vocabulary? words, ReadOnlySpan<char> word) =>
        words is not null && words.Find(word) != Vocabulary.Unknown;

    private static bool IsPlainWord(string part) =>
        part.Length > 0 && char.IsLetter(part[0]) && part.Skip(1).All(char.IsLower);

    private static string InCase(string word, bool capital) =>
        (capital ? char.ToUpperInvariant(word[0]) : char.ToLowerInvariant(word[0])) + word[1..];

    private string[] FindEndings()
    {
        Dictionary<string, int> counts = [];
        for (int id = Vocabulary.FirstWord; id < Math.Min(_source.Count, FrequentWords); id++)
        {
            ReadOnlySpan<char> word = _source[id];
            for (int length = 1; length <= 2 && word.Length - length >= ShortestPiece; length++)
            {
                string ending = word[^length..].ToString();
                counts[ending] = counts.GetValueOrDefault(ending) + (Has(_source, word[..^length]) ? 1 : 0);
            }
        }

        // One that is rare beside the commonest is chance.
        int least = Math.Max(5, counts.Values.DefaultIfEmpty().Max() / 10);
        return
        [
            "",
            .. counts
                .Where(ending => ending.Value >= least)
                .OrderByDescending(ending => ending.Value)
                .ThenBy(ending => ending.Key, StringComparer.Ordinal)
                .Take(MostEndings)
                .Select(ending => ending.Key),
        ];
    }

    /// <summary>The cheapest reading of some letters. The last piece has the case of the whole, which keeps a name from being read as common words.</summary>
    private (string[]? Words, double Cost) Read(string letters, bool capital, int pieces)
    {
        (string[]? Words, double Cost) best = Form(InCase(letters, capital), mayAdd: true);
        for (int cut = 2; pieces > 1 && cut < letters.Length - 2; cut++)
        {
            bool hyphen = letters[cut] == '-';
            if (!hyphen && (cut < ShortestPiece || letters.Length - cut < ShortestPiece))
            {
                continue;
            }

            (string[]? Words, double Cost) first = Form(InCase(letters[..cut], capital), mayAdd: false);
            first = first.Words is null && capital ? Form(InCase(letters[..cut], false), mayAdd: false) : first;
            if (
                first.Words is not null
                && Read(letters[(hyphen ? cut + 1 : cut)..], capital, pieces - 1) is ({ } rest, double cost)
                && first.Cost + cost < best.Cost
            )
            {
                best = ([.. first.Words, .. rest], first.Cost + cost);
            }
        }

        return best;
    }

    /// <summary>The cheapest known word that differs from some letters at most in its ending.</summary>
    private (string[]? Words, double Cost) Form(string letters, bool mayAdd)
    {
        if (_source.Find(letters) is var own and not Vocabulary.Unknown)
        {
            return ([letters], PieceCost + Math.Log(own));
        }

        (string[]? Words, double Cost) best = (null, double.PositiveInfinity);
        Span<char> word = stackalloc char[LongestWord + 2];
        foreach (
            string dropped in _endings.Value.Where(ending =>
                letters.Length - ending.Length >= ShortestPiece && letters.EndsWith(ending, StringComparison.Ordinal)
            )
        )
        {
            int stem = letters.Length - dropped.Length;
            letters.CopyTo(word);
            foreach (string added in _endings.Value.AsSpan(0, mayAdd ? _endings.Value.Length : 1))
            {
                added.CopyTo(word[stem..]);
                int id = _source.Find(word[..(stem + added.Length)]);
                double cost = PieceCost + Math.Log(id) + (EndingCost * (dropped.Length + added.Length));
                best = id != Vocabulary.Unknown && cost < best.Cost ? ([_source[id].ToString()], cost) : best;
            }
        }

        return best;
    }
}
