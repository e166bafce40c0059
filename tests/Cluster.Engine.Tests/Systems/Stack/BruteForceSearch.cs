using Cluster.Engine.Systems.Stack.IbmModels;
using Cluster.Engine.Text;

namespace Cluster.Engine.Tests.Systems.Stack;

/// <summary>
/// What the real search is checked against. It lists every translation of a short sentence under a
/// <see cref="RandomIbmModel"/> that keeps each bracket together and has up to two fillers in each gap, and scores it
/// straight from the definitions of the IBM models.
/// </summary>
internal sealed class BruteForceSearch
{
    private const int MostFillersInARow = 2;

    private readonly RandomIbmModel _model;
    private readonly int[] _source;
    private readonly Bracket[] _brackets;
    private readonly Dictionary<string, double> _bestScores = [];

    private BruteForceSearch(RandomIbmModel model, int[] source, Bracket[] brackets)
    {
        _model = model;
        _source = source;
        _brackets = brackets;
    }

    /// <summary>The best score of each translation of some source ids, by its text.</summary>
    public static Dictionary<string, double> ScoreAll(RandomIbmModel model, int[] source, Bracket[] brackets)
    {
        var search = new BruteForceSearch(model, source, brackets);
        search.Extend([], uncovered: [.. Enumerable.Range(0, source.Length)], fillersInARow: 0);
        return search._bestScores;
    }

    /// <summary>Whether a bracket has a translation, and only fillers from outside stand within it.</summary>
    private static bool IsTogether(ProducingWord[] target, Bracket bracket)
    {
        List<bool> isInside =
        [
            .. target
                .Where(word => !word.IsFiller)
                .Select(word => word.Positions[0] >= bracket.Start && word.Positions[0] < bracket.End),
        ];
        int first = isInside.IndexOf(true);
        int last = isInside.LastIndexOf(true);
        return first >= 0 && !isInside[first..last].Contains(false);
    }

    private static IEnumerable<int[]> NonEmptySubsets(int[] positions)
    {
        for (int mask = 1; mask < 1 << positions.Length; mask++)
        {
            yield return [.. positions.Where((_, bit) => (mask & (1 << bit)) != 0)];
        }
    }

    private static double Factorial(int n) => n == 0 ? 1 : n * Factorial(n - 1);

    /// <summary>
    /// Records a translation with the uncovered words dropped, and then goes on with every possible word.
    /// </summary>
    private void Extend(ProducingWord[] target, int[] uncovered, int fillersInARow)
    {
        var wholeSentence = new Bracket(0, _source.Length);
        if (
            uncovered.All(HasTranslation) && _brackets.Append(wholeSentence).All(bracket => IsTogether(target, bracket))
        )
        {
            Record(target, dropped: uncovered);
        }

        if (fillersInARow < MostFillersInARow)
        {
            foreach (Filler filler in _model.Fillers)
            {
                Extend([.. target, new ProducingWord(filler.Word, [])], uncovered, fillersInARow + 1);
            }
        }

        foreach (int[] positions in NonEmptySubsets(uncovered).Where(positions => !CrossesBracket(positions)))
        {
            foreach (int word in WordsThatProduce(positions))
            {
                Extend([.. target, new ProducingWord(word, positions)], [.. uncovered.Except(positions)], 0);
            }
        }
    }

    private WordTranslation[] EntriesAt(int position) => _model.Translations[_source[position]];

    private WordTranslation EntryAt(int position, int word) => EntriesAt(position).Single(entry => entry.Word == word);

    private bool HasTranslation(int position) => EntriesAt(position).Length > 1;

    private bool CrossesBracket(int[] positions)
    {
        return _brackets.Any(bracket => Divides(bracket.Start) || Divides(bracket.End));

        bool Divides(int edge) => positions[0] < edge && edge <= positions[^1];
    }

    private IEnumerable<int> WordsThatProduce(int[] positions)
    {
        if (positions is [var only] && !HasTranslation(only))
        {
            return [Cept.Copied];
        }

        return RandomIbmModel.TargetIds.Where(word => positions.All(position => CanProduce(word, position)));
    }

    private bool CanProduce(int word, int position) => EntriesAt(position).Any(entry => entry.Word == word);

    private string Spell(ProducingWord word) =>
        word.IsCopy ? RandomIbmModel.SpellSource(_source[word.Positions[0]]) : RandomIbmModel.SpellTarget(word.Word);

    private void Record(ProducingWord[] target, int[] dropped)
    {
        string text = string.Join(' ', target.Select(Spell));
        double[] features = Features(target, dropped, text.Split(' '));
        double score = features.Zip(_model.Weights, (value, weight) => value * weight).Sum();
        _bestScores[text] = Math.Max(score, _bestScores.GetValueOrDefault(text, double.NegativeInfinity));
    }

    /// <summary>The feature values, in the order of the system's weights.</summary>
    private double[] Features(ProducingWord[] target, int[] dropped, string[] tokens)
    {
        List<WordTranslation> entries = [];
        foreach (ProducingWord word in target.Where(word => !word.IsCopy))
        {
            entries.AddRange(word.Positions.Select(position => EntryAt(position, word.Word)));
        }

        entries.AddRange(dropped.Select(position => EntryAt(position, TranslationCounts.EmptyWord)));
        ProducingWord[] fillers = [.. target.Where(word => word.IsFiller)];
        double[] structure = _model.IsModel4
            ? [Model4Distortion(target), Model4Fertility(target, dropped.Length)]
            : [Model2Alignment(target, dropped.Length)];
        return
        [
            Math.Log(10) * _model.Ngrams.ScoreSentence(tokens),
            entries.Sum(entry => entry.Inverse),
            entries.Sum(entry => entry.Direct),
            -tokens.Length,
            fillers.Sum(filler => _model.Fillers[filler.Word - RandomIbmModel.FirstWord].LogProb),
            fillers.Length,
            dropped.Length,
            target.Count(word => word.IsCopy),
            .. structure,
        ];
    }

    private double Model2Alignment(ProducingWord[] target, int dropped)
    {
        double emptyProbability = _model.Parameters[0];
        double logProb = dropped * Math.Log(emptyProbability);
        for (int i = 0; i < target.Length; i++)
        {
            foreach (int j in target[i].Positions)
            {
                double total = Enumerable.Range(0, target.Length).Sum(other => Weight(other, j));
                logProb += Math.Log((1 - emptyProbability) * Weight(i, j) / total);
            }
        }

        return logProb;

        double Weight(int i, int j)
        {
            int displacement = (int)Math.Floor((i + 0.5) * _source.Length / target.Length) - j;
            return _model.Parameters[1 + Displacements.Max + displacement];
        }
    }

    private double Model4Distortion(ProducingWord[] target)
    {
        double logProb = 0;
        int previousClass = 0;
        int previousCentre = -1;
        foreach ((int word, int[] positions) in target.Where(word => !word.IsFiller))
        {
            int head = positions[0];
            logProb += _model.Parameters[Model4Layout.HeadJump(previousClass, ClassAt(head), head - previousCentre)];
            for (int k = 1; k < positions.Length; k++)
            {
                int jump = positions[k] - positions[k - 1];
                logProb += _model.Parameters[Model4Layout.NonHeadJump(ClassAt(positions[k]), jump)];
            }

            previousClass = _model.TargetClasses[word];
            previousCentre = (int)Math.Ceiling(positions.Average());
        }

        return logProb;

        int ClassAt(int position) => _model.SourceClasses[_source[position]];
    }

    private double Model4Fertility(ProducingWord[] target, int dropped)
    {
        double ofWords = target
            .Where(word => !word.IsFiller)
            .Sum(word => (double)_model.Parameters[Model4Layout.Fertility(word.Word, word.Positions.Length)]);
        int trials = Math.Max(dropped, _source.Length - dropped);
        double combinations = Factorial(trials) / (Factorial(dropped) * Factorial(trials - dropped));
        return ofWords
            + Math.Log(combinations)
            + (dropped * _model.Parameters[Model4Layout.Spurious])
            + ((trials - dropped) * _model.Parameters[Model4Layout.NoSpurious]);
    }

    /// <summary>A target word and the source positions that it produces.</summary>
    private sealed record ProducingWord(int Word, int[] Positions)
    {
        public bool IsFiller => Positions.Length == 0;

        public bool IsCopy => Word == Cept.Copied;
    }
}
