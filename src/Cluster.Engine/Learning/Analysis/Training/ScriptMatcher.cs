using Cluster.Engine.Learning.Analysis.Treebanks;

namespace Cluster.Engine.Learning.Analysis.Training;

/// <summary>
/// Works out which characters of a Chinese treebank stand for which of a corpus in the other script, traditional or simplified.
/// Most characters are the same in both. One that only the treebank has is matched with one that only the corpus has if they
/// keep the same neighbours, the more readily if Unicode puts them close together, as it does characters with one radical.
/// Each match is a neighbour in the next round.
/// </summary>
internal sealed class ScriptMatcher
{
    // A file is in another script if it and the corpus each have this share of characters that the other lacks.
    private const double OtherScript = 0.15;

    // A character belongs to one script if it is this many times commoner there.
    private const double Lopsided = 30;

    // The two texts are on different subjects, so a missing pair says less than one that is there.
    private const double Absence = 0.3;
    private const double Smoothing = 0.5;
    private const double LeastScore = 4;
    private const int Rounds = 6;

    private readonly Counts _from,
        _to;
    private readonly char[] _candidates;
    private readonly Dictionary<(char Neighbour, bool Before), float[]> _evidence = [];
    private readonly Dictionary<char, char> _matches = [];

    private ScriptMatcher(Counts from, Counts to)
    {
        (_from, _to) = (from, to);
        _candidates = [.. to.Characters.Keys.Where(c => IsOnlyIn(c, to, from)).Order()];
    }

    /// <summary>Pairs of a treebank's character and the corpus's, or none if they are in one script.</summary>
    public static string Match(IReadOnlyList<TreebankFile> files, IEnumerable<string> corpus)
    {
        Counts from = new(),
            to = new();
        to.Add(corpus);
        ILookup<bool, TreebankFile> foreign = files.ToLookup(file =>
        {
            var own = new Counts();
            own.Add(Lines(file));
            return HasOwnCharacters(own, to) && HasOwnCharacters(to, own);
        });
        from.Add(foreign[true].SelectMany(Lines));
        to.Add(foreign[false].SelectMany(Lines));
        return new ScriptMatcher(from, to).Run();

        static IEnumerable<string> Lines(TreebankFile file) =>
            file.Sentences.Select(sentence => string.Concat(sentence.Words.Select(word => word.Form)));
    }

    private static bool IsHan(char c) => c is >= '\u4E00' and <= '\u9FFF';

    private static bool IsOnlyIn(char c, Counts here, Counts there) =>
        here.Share(c) > Lopsided * there.Share(c) && here.Characters[c] > there.Characters.GetValueOrDefault(c);

    private static bool HasOwnCharacters(Counts here, Counts there) =>
        here.Characters.Where(pair => IsOnlyIn(pair.Key, here, there)).Sum(pair => pair.Value)
        > OtherScript * here.Total;

    private static float Lean(double evidence) => (float)(evidence < 0 ? evidence * Absence : evidence);

    private string Run()
    {
        ILookup<char, (char Neighbour, bool Before, int Count)> neighbours = _from
            .Pairs.SelectMany(pair =>
                new[]
                {
                    (Own: pair.Key.Second, Use: (pair.Key.First, true, pair.Value)),
                    (Own: pair.Key.First, Use: (pair.Key.Second, false, pair.Value)),
                }
            )
            .ToLookup(pair => pair.Own, pair => pair.Use);
        char[] unknown = [.. _from.Characters.Keys.Where(c => IsOnlyIn(c, _from, _to)).Order()];
        for (int round = 0; round < Rounds && _candidates.Length > 0; round++)
        {
            // The surest go first, and each candidate is given once.
            var ranked = unknown
                .SelectMany(c =>
                    Score(c, neighbours[c])
                        .Index()
                        .Where(pair => pair.Item >= LeastScore)
                        .Select(pair => (From: c, To: _candidates[pair.Index], Score: pair.Item))
                )
                .OrderByDescending(match => match.Score)
                .ToList();
            HashSet<char> taken = [];
            _matches.Clear();
            foreach ((char from, char to, _) in ranked)
            {
                if (!_matches.ContainsKey(from) && taken.Add(to))
                {
                    _matches[from] = to;
                }
            }
        }

        return string.Concat(_matches.OrderBy(match => match.Key).Select(match => $"{match.Key}{match.Value}"));
    }

    // Roughly the log odds of each candidate: from its place in Unicode, its frequency, and then each neighbour.
    private float[] Score(char c, IEnumerable<(char Neighbour, bool Before, int Count)> neighbours)
    {
        float[] scores = Array.ConvertAll(_candidates, candidate =>
            (float)(
                Math.Max(0, Math.Log(2000 / (Math.Abs(candidate - c) + 30.0)))
                - (0.5 * Math.Abs(Math.Log(_from.Share(c) / _to.Share(candidate))))
            )
        );
        foreach ((char neighbour, bool before, int count) in neighbours)
        {
            float[] evidence = Evidence(_matches.GetValueOrDefault(neighbour, neighbour), before);
            float weight = (float)(Math.Log(1 + count) * Math.Pow(_from.Characters[c], -0.2));
            for (int i = 0; i < evidence.Length; i++)
            {
                scores[i] += weight * evidence[i];
            }
        }

        return scores;
    }

    // For each candidate, how much more often than by chance the corpus has it beside this neighbour.
    private float[] Evidence(char neighbour, bool before)
    {
        if (!_evidence.TryGetValue((neighbour, before), out float[]? evidence))
        {
            int uses = _to.Characters.GetValueOrDefault(neighbour);
            _evidence[(neighbour, before)] = evidence =
                uses == 0
                    ? []
                    : Array.ConvertAll(_candidates, candidate =>
                        Lean(
                            Math.Log(
                                (
                                    _to.Pairs.GetValueOrDefault(
                                        before ? (neighbour, candidate) : (candidate, neighbour)
                                    ) + Smoothing
                                ) / ((uses * _to.Share(candidate)) + Smoothing)
                            )
                        )
                    );
        }

        return evidence;
    }

    /// <summary>How often a text has each Chinese character, and each two of them side by side.</summary>
    private sealed class Counts
    {
        public Dictionary<char, int> Characters { get; } = [];

        public Dictionary<(char First, char Second), int> Pairs { get; } = [];

        public long Total { get; private set; }

        public double Share(char c) => Characters.GetValueOrDefault(c) / (double)Math.Max(1, Total);

        public void Add(IEnumerable<string> lines)
        {
            foreach (string line in lines)
            {
                for (int i = 0; i < line.Length; i++)
                {
                    if (IsHan(line[i]))
                    {
                        Total++;
                        Characters[line[i]] = Characters.GetValueOrDefault(line[i]) + 1;
                        if (i > 0 && IsHan(line[i - 1]))
                        {
                            Pairs[(line[i - 1], line[i])] = Pairs.GetValueOrDefault((line[i - 1], line[i])) + 1;
                        }
                    }
                }
            }
        }
    }
}
