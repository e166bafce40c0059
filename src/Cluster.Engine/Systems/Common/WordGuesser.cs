using Cluster.Engine.Models;

namespace Cluster.Engine.Systems.Common;

/// <summary>
/// Reads a word that the corpus never had as words that it did: as another form of one, or as a compound (Koehn and
/// Knight, 2003). It knows no language. The endings that it may drop or add are those that most often turn one frequent
/// word into another. Of all readings it takes the cheapest, where rare words, more pieces and changed endings each
/// cost more. Threads may share it.
/// </summary>
internal sealed class WordGuesser : IDisposable
{
    /// <summary>
    /// The search limit that turns it on for a system. An imported model lacks it, and so copies what Moses copies.
    /// </summary>
    public const string LimitName = "guess";

    // Lengths are in characters. A shorter piece than this would match some known word by chance.
    private const int ShortestPiece = 4;
    private const int ShortestBeforeHyphen = 2;
    private const int ShortestAfterHyphen = 2;
    private const int LongestWord = 40;
    private const int MostPieces = 3;

    // Endings are learned from the commonest words. One that is rare, alone or beside the commonest ending, is chance.
    private const int FrequentWords = 5000;
    private const int LongestEnding = 2;
    private const int MostEndings = 8;
    private const int FewestUsesOfEnding = 5;
    private const int MostRarityOfEnding = 10;

    // A piece costs the natural log of its word's rank, and these besides.
    private const double CostPerPiece = 4;
    private const double CostPerChangedLetter = 1.5;

    private readonly Vocabulary _source;
    private readonly Vocabulary _target;
    private readonly Vocabulary? _corrected;

    // The first is the empty ending.
    private readonly Lazy<string[]> _endings;

    public WordGuesser(ModelParts parts)
    {
        _source = new Vocabulary(parts.PathOf(PartNames.SourceVocabulary));
        _target = new Vocabulary(parts.PathOf(PartNames.TargetVocabulary));
        if (parts.Has(LearnedParts.SourceVocabulary))
        {
            _corrected = new Vocabulary(parts.PathOf(LearnedParts.SourceVocabulary));
        }

        _endings = new Lazy<string[]>(FindEndings);
    }

    /// <summary>The known words that a token stands for, or null if it is to be left as it is.</summary>
    public string[]? Guess(string token)
    {
        if (!IsWorthGuessing(token))
        {
            return null;
        }

        string[]? words = ReadAsCompound(token, capitalised: char.IsUpper(token[0]), MostPieces).Words;

        // What both languages spell alike is likely a name, and so is a word that only looks like a form of it.
        bool looksLikeName = words is [var only] && Has(_target, only);
        return looksLikeName ? null : words;
    }

    public void Dispose()
    {
        _source.Dispose();
        _target.Dispose();
        _corrected?.Dispose();
    }

    private static bool Has(Vocabulary? words, ReadOnlySpan<char> word) =>
        words is not null && words.Find(word) != Vocabulary.Unknown;

    /// <summary>Whether it has only letters, of which at most the first is a capital.</summary>
    private static bool IsPlainWord(string word) =>
        word.Length > 0 && char.IsLetter(word[0]) && word.Skip(1).All(char.IsLower);

    private static string InCase(string word, bool capitalised)
    {
        char first = capitalised ? char.ToUpperInvariant(word[0]) : char.ToLowerInvariant(word[0]);
        return first + word[1..];
    }

    private bool IsWorthGuessing(string token)
    {
        if (token.Length is <= ShortestPiece or > LongestWord)
        {
            return false;
        }

        bool isKnown = Has(_source, token) || Has(_target, token) || Has(_corrected, token);
        return !isKnown && token.Split('-').All(IsPlainWord);
    }

    private string[] FindEndings()
    {
        // An ending is in use wherever a word without it is a word too.
        Dictionary<string, int> uses = [];
        for (int id = Vocabulary.FirstWord; id < Math.Min(_source.Count, FrequentWords); id++)
        {
            ReadOnlySpan<char> word = _source[id];
            for (int length = 1; length <= LongestEnding && word.Length - length >= ShortestPiece; length++)
            {
                if (Has(_source, word[..^length]))
                {
                    string ending = word[^length..].ToString();
                    uses[ending] = uses.GetValueOrDefault(ending) + 1;
                }
            }
        }

        int fewestUses = Math.Max(FewestUsesOfEnding, uses.Values.DefaultIfEmpty().Max() / MostRarityOfEnding);
        IEnumerable<string> commonestFirst = uses
            .Keys.Where(ending => uses[ending] >= fewestUses)
            .OrderByDescending(ending => uses[ending])
            .ThenBy(ending => ending, StringComparer.Ordinal);
        return ["", .. commonestFirst.Take(MostEndings)];
    }

    /// <summary>
    /// The cheapest reading of some letters as one word or several. The last piece must have the case of the whole,
    /// which keeps a name from being read as common words.
    /// </summary>
    private Reading ReadAsCompound(string letters, bool capitalised, int mostPieces)
    {
        Reading best = ReadAsOneWord(InCase(letters, capitalised), mayAddEnding: true);
        if (mostPieces == 1)
        {
            return best;
        }

        for (int cut = ShortestBeforeHyphen; cut < letters.Length - ShortestAfterHyphen; cut++)
        {
            bool atHyphen = letters[cut] == '-';
            if (!atHyphen && (cut < ShortestPiece || letters.Length - cut < ShortestPiece))
            {
                continue;
            }

            Reading first = ReadAsFirstPiece(letters[..cut], capitalised);
            if (first.Words is null)
            {
                continue;
            }

            int restStart = atHyphen ? cut + 1 : cut;
            Reading rest = ReadAsCompound(letters[restStart..], capitalised, mostPieces - 1);
            if (rest.Words is not null && first.Cost + rest.Cost < best.Cost)
            {
                best = new Reading([.. first.Words, .. rest.Words], first.Cost + rest.Cost);
            }
        }

        return best;
    }

    /// <summary>
    /// A piece before the last may lose a joining ending, as in <c>Arbeits</c>, and the compound's capital.
    /// </summary>
    private Reading ReadAsFirstPiece(string letters, bool capitalised)
    {
        Reading reading = ReadAsOneWord(InCase(letters, capitalised), mayAddEnding: false);
        if (reading.Words is null && capitalised)
        {
            return ReadAsOneWord(InCase(letters, capitalised: false), mayAddEnding: false);
        }

        return reading;
    }

    /// <summary>The cheapest known word that differs from some letters at most in its ending.</summary>
    private Reading ReadAsOneWord(string letters, bool mayAddEnding)
    {
        // Commoner words have smaller ids, so an id is a rank.
        int exact = _source.Find(letters);
        if (exact != Vocabulary.Unknown)
        {
            return new Reading([letters], CostPerPiece + Math.Log(exact));
        }

        string[] endings = _endings.Value;
        ReadOnlySpan<string> addable = mayAddEnding ? endings : endings.AsSpan(0, 1);
        Reading best = Reading.None;
        Span<char> word = stackalloc char[LongestWord + LongestEnding];
        foreach (string dropped in endings)
        {
            int stemLength = letters.Length - dropped.Length;
            if (stemLength < ShortestPiece || !letters.EndsWith(dropped, StringComparison.Ordinal))
            {
                continue;
            }

            letters.CopyTo(word);
            foreach (string added in addable)
            {
                added.CopyTo(word[stemLength..]);
                int id = _source.Find(word[..(stemLength + added.Length)]);
                double cost = CostPerPiece + Math.Log(id) + (CostPerChangedLetter * (dropped.Length + added.Length));
                if (id != Vocabulary.Unknown && cost < best.Cost)
                {
                    best = new Reading([_source[id].ToString()], cost);
                }
            }
        }

        return best;
    }

    /// <summary>
    /// The known words that some letters may stand for, or null if there are none, and what that costs.
    /// </summary>
    private readonly record struct Reading(string[]? Words, double Cost)
    {
        public static Reading None => new(null, double.PositiveInfinity);
    }
}
