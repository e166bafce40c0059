using Cluster.Engine.Learning.Analysis.Treebanks;
using Bigram = Cluster.Engine.Learning.Analysis.Spelling.CharacterCounts.Bigram;

namespace Cluster.Engine.Learning.Analysis.Spelling;

/// <summary>
/// Works out which characters of a Chinese treebank stand for which of a corpus in the other script, traditional or
/// simplified, without a table of them. Most characters are the same in both. One that only the treebank has is matched
/// with a <em>candidate</em>, one that only the corpus has, if the two are found beside the same neighbours. It helps
/// if they are about as frequent, and if Unicode puts them close together, as it does characters with one radical.
/// Matching is repeated, because each match makes one more neighbour recognisable.
/// </summary>
internal sealed class ScriptMatcher
{
    /// <summary>A file is in another script if more than this share of it and of the corpus is not shared.</summary>
    private const double OtherScriptShare = 0.15;
    private const int Rounds = 6;

    /// <summary>Scores are roughly log odds, and a match needs at least this.</summary>
    private const double MinScore = 4;

    // Closeness in Unicode scores log(range / (distance + offset)), so nothing beyond about this range. The offset
    // keeps the very nearest characters from scoring much more than others with the same radical.
    private const double ClosenessRange = 2000;
    private const double ClosenessOffset = 30;

    /// <summary>The weight of the log ratio of the two characters' frequencies, which counts against a match.</summary>
    private const double FrequencyWeight = 0.5;

    /// <summary>A frequent character has many neighbours, so each is weighted by its count to this power.</summary>
    private const double NeighbourDamping = -0.2;

    /// <summary>The texts are on different subjects, so a missing bigram says less than one that is there.</summary>
    private const double AbsenceWeight = 0.3;

    /// <summary>Added to both the observed and the expected count of a bigram.</summary>
    private const double Smoothing = 0.5;

    private readonly CharacterCounts _treebank;
    private readonly CharacterCounts _corpus;
    private readonly char[] _candidates;
    private readonly Dictionary<Neighbour, float[]> _evidenceByNeighbour = [];

    // The last round's matches, from the treebank's characters to the corpus's.
    private Dictionary<char, char> _matches = [];

    private ScriptMatcher(CharacterCounts treebank, CharacterCounts corpus)
    {
        _treebank = treebank;
        _corpus = corpus;
        _candidates = corpus.CharactersMissingFrom(treebank);
    }

    /// <summary>Pairs of a treebank's character and the corpus's, end to end, or none if they share a script.</summary>
    public static string Match(IReadOnlyList<TreebankFile> files, IEnumerable<string> corpusLines)
    {
        var corpus = new CharacterCounts(corpusLines);
        ILookup<bool, TreebankFile> filesByIsOtherScript = files.ToLookup(file => IsInOtherScript(file, corpus));
        var treebank = new CharacterCounts(filesByIsOtherScript[true].SelectMany(LinesOf));

        // Files in the corpus's own script are more evidence of how that script is written.
        corpus.Add(filesByIsOtherScript[false].SelectMany(LinesOf));
        return new ScriptMatcher(treebank, corpus).Run();
    }

    private static IEnumerable<string> LinesOf(TreebankFile file) =>
        file.Sentences.Select(sentence => string.Concat(sentence.Words.Select(word => word.Form)));

    private static bool IsInOtherScript(TreebankFile file, CharacterCounts corpus)
    {
        var counts = new CharacterCounts(LinesOf(file));
        return HasManyOwnCharacters(counts, corpus) && HasManyOwnCharacters(corpus, counts);
    }

    private static bool HasManyOwnCharacters(CharacterCounts text, CharacterCounts other) =>
        text.CharactersMissingFrom(other).Sum(character => text.CountOf(character)) > OtherScriptShare * text.Total;

    /// <summary>Takes the surest matches first, and uses each character of either side once.</summary>
    private static Dictionary<char, char> ChooseGreedily(IEnumerable<PossibleMatch> possible)
    {
        Dictionary<char, char> matches = [];
        HashSet<char> taken = [];
        foreach (PossibleMatch match in possible.OrderByDescending(match => match.Score))
        {
            if (!matches.ContainsKey(match.Character) && taken.Add(match.Candidate))
            {
                matches[match.Character] = match.Candidate;
            }
        }

        return matches;
    }

    private string Run()
    {
        ILookup<char, Cooccurrence> cooccurrences = TreebankCooccurrences().ToLookup(found => found.Character);
        char[] unmatched = _treebank.CharactersMissingFrom(_corpus);
        for (int round = 0; round < Rounds && _candidates.Length > 0; round++)
        {
            PossibleMatch[] possible =
            [
                .. unmatched.SelectMany(character => PossibleMatches(character, cooccurrences[character])),
            ];
            _matches = ChooseGreedily(possible);
        }

        return string.Concat(_matches.OrderBy(match => match.Key).Select(match => $"{match.Key}{match.Value}"));
    }

    private IEnumerable<Cooccurrence> TreebankCooccurrences()
    {
        foreach ((Bigram bigram, int count) in _treebank.Bigrams)
        {
            yield return new Cooccurrence(bigram.Second, new Neighbour(bigram.First, IsBefore: true), count);
            yield return new Cooccurrence(bigram.First, new Neighbour(bigram.Second, IsBefore: false), count);
        }
    }

    private IEnumerable<PossibleMatch> PossibleMatches(char character, IEnumerable<Cooccurrence> cooccurrences)
    {
        float[] scores = ScoreCandidates(character, cooccurrences);
        for (int i = 0; i < scores.Length; i++)
        {
            if (scores[i] >= MinScore)
            {
                yield return new PossibleMatch(character, _candidates[i], scores[i]);
            }
        }
    }

    private float[] ScoreCandidates(char character, IEnumerable<Cooccurrence> cooccurrences)
    {
        float[] scores = Array.ConvertAll(_candidates, candidate => PriorScore(character, candidate));
        double damping = Math.Pow(_treebank.CountOf(character), NeighbourDamping);
        foreach ((_, Neighbour neighbour, int count) in cooccurrences)
        {
            char inCorpusScript = _matches.GetValueOrDefault(neighbour.Character, neighbour.Character);
            float[] evidence = EvidenceFrom(neighbour with { Character = inCorpusScript });
            float weight = (float)(Math.Log(1 + count) * damping);
            for (int i = 0; i < evidence.Length; i++)
            {
                scores[i] += weight * evidence[i];
            }
        }

        return scores;
    }

    /// <summary>What the two characters' codes and frequencies say, before any neighbour is looked at.</summary>
    private float PriorScore(char character, char candidate)
    {
        int distance = Math.Abs(candidate - character);
        double closeness = Math.Max(0, Math.Log(ClosenessRange / (distance + ClosenessOffset)));
        double frequencyRatio = _treebank.RelativeFrequency(character) / _corpus.RelativeFrequency(candidate);
        return (float)(closeness - (FrequencyWeight * Math.Abs(Math.Log(frequencyRatio))));
    }

    /// <summary>Each candidate's <see cref="Association"/> with a neighbour, or none if the corpus lacks it.</summary>
    private float[] EvidenceFrom(Neighbour neighbour)
    {
        if (_corpus.CountOf(neighbour.Character) == 0)
        {
            return [];
        }

        if (!_evidenceByNeighbour.TryGetValue(neighbour, out float[]? evidence))
        {
            evidence = Array.ConvertAll(_candidates, candidate => Association(candidate, neighbour));
            _evidenceByNeighbour[neighbour] = evidence;
        }

        return evidence;
    }

    /// <summary>How much more often than by chance the corpus has the two together (mutual information).</summary>
    private float Association(char candidate, Neighbour neighbour)
    {
        Bigram bigram = neighbour.IsBefore ? new(neighbour.Character, candidate) : new(candidate, neighbour.Character);
        double observed = _corpus.CountOf(bigram) + Smoothing;
        double expected = (_corpus.CountOf(neighbour.Character) * _corpus.RelativeFrequency(candidate)) + Smoothing;
        double logRatio = Math.Log(observed / expected);
        return (float)(logRatio < 0 ? logRatio * AbsenceWeight : logRatio);
    }

    /// <summary>A character that stands directly before or after another.</summary>
    private readonly record struct Neighbour(char Character, bool IsBefore);

    /// <summary>How often the treebank has a character with a neighbour.</summary>
    private readonly record struct Cooccurrence(char Character, Neighbour Neighbour, int Count);

    private readonly record struct PossibleMatch(char Character, char Candidate, float Score);
}
