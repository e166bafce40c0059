using System.Runtime.CompilerServices;
using Cluster.Engine.Learning.Alignment;
using Cluster.Engine.Learning.Extraction;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>
/// One thread's search for the best alignment of a sentence pair under <see cref="Model4"/>. That model's alignments
/// can be neither summed nor maximised exactly. So, as in Brown et al. (1993), it climbs from Model 2's best alignment,
/// moving one source word or swapping two for as long as that helps. Here j is a source position, counted from 0, and i
/// is a target position, counted from 1, with 0 for the empty word.
/// </summary>
internal sealed class Model4Aligner(
    AlignedCorpus corpus,
    Model2Trainer model2,
    byte[] sourceClasses,
    byte[] targetClasses
)
{
    private const int MostSweeps = 3;

    // A change that costs the word translations this many nats is seldom repaid, and scoring it takes most of the time.
    private const float MostTranslationLoss = 4;

    private const int EmptyPosition = 0;
    private const int TargetPositions = WordAligner.MaxLength + 1;

    // For each j, the i that produces it.
    private readonly int[] _alignment = new int[WordAligner.MaxLength];

    // For each cell (j, i): the words' entry in the translation counts, and log t(source word | target word).
    private readonly int[] _entries = new int[WordAligner.MaxLength * TargetPositions];
    private readonly float[] _logTranslations = new float[WordAligner.MaxLength * TargetPositions];

    // What ListParameters found for the current alignment. There is a fertility for each i and a jump for each j.
    private readonly Tablet[] _tablets = new Tablet[TargetPositions];
    private readonly int[] _parameters = new int[2 * TargetPositions];

    private int _pair;
    private int _sourceLength;
    private float _bestScore;

    /// <summary>Starts on a pair of the corpus, with Model 2's best alignment.</summary>
    public void Start(int pair)
    {
        ReadOnlySpan<int> source = corpus.Source[pair];
        ReadOnlySpan<int> target = corpus.Target[pair];
        _pair = pair;
        _sourceLength = source.Length;
        model2.Align(pair, _alignment);
        for (int j = 0; j < source.Length; j++)
        {
            // Model 2 counts target positions from 0, and has -1 for the empty word.
            _alignment[j]++;
            for (int i = 0; i <= target.Length; i++)
            {
                int targetWord = i == EmptyPosition ? TranslationCounts.EmptyWord : target[i - 1];
                int entry = model2.Translations.Find(source[j], targetWord);
                _entries[Cell(j, i)] = entry;
                _logTranslations[Cell(j, i)] =
                    entry == TranslationCounts.NoEntry
                        ? float.NegativeInfinity
                        : MathF.Log(model2.Translations.Inverse(entry));
            }
        }
    }

    /// <summary>Improves the alignment by hill climbing, under parameters in the <see cref="Model4Layout"/>.</summary>
    public void Climb(float[] logProbs)
    {
        int targetLength = corpus.Target[_pair].Length;
        _bestScore = Score(logProbs);
        float scoreBeforeSweep = float.NegativeInfinity;
        for (int sweep = 0; sweep < MostSweeps && _bestScore > scoreBeforeSweep; sweep++)
        {
            scoreBeforeSweep = _bestScore;
            for (int j = 0; j < _sourceLength; j++)
            {
                for (int i = 0; i <= targetLength; i++)
                {
                    TryMove(j, i, logProbs);
                }

                for (int otherJ = j + 1; otherJ < _sourceLength; otherJ++)
                {
                    TrySwap(j, otherJ, logProbs);
                }
            }
        }
    }

    /// <summary>Adds the current alignment to the translation counts and to these, which threads share.</summary>
    public void Count(int[] counts)
    {
        foreach (int parameter in ListParameters())
        {
            Interlocked.Increment(ref counts[parameter]);
        }

        // Each spurious word is brought by one of the others, and the rest of those bring none.
        int spurious = _tablets[EmptyPosition].Fertility;
        Interlocked.Add(ref counts[Model4Layout.Spurious], spurious);
        Interlocked.Add(ref counts[Model4Layout.NoSpurious], Math.Max(0, _sourceLength - (2 * spurious)));
        for (int j = 0; j < _sourceLength; j++)
        {
            model2.Translations.Add(_entries[Cell(j, _alignment[j])], 1);
        }
    }

    private static int Cell(int j, int i) => (j * TargetPositions) + i;

    /// <summary>
    /// How much less likely source word j is as a translation of one target position than of another.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float TranslationLoss(int j, int from, int to) =>
        _logTranslations[Cell(j, from)] - _logTranslations[Cell(j, to)];

    private void TryMove(int j, int to, float[] logProbs)
    {
        int from = _alignment[j];
        if (to != from && TranslationLoss(j, from, to) < MostTranslationLoss)
        {
            _alignment[j] = to;
            if (!IsNewBest(logProbs))
            {
                _alignment[j] = from;
            }
        }
    }

    private void TrySwap(int j, int otherJ, float[] logProbs)
    {
        int i = _alignment[j];
        int otherI = _alignment[otherJ];
        if (i != otherI && TranslationLoss(j, i, otherI) + TranslationLoss(otherJ, otherI, i) < MostTranslationLoss)
        {
            _alignment[j] = otherI;
            _alignment[otherJ] = i;
            if (!IsNewBest(logProbs))
            {
                _alignment[j] = i;
                _alignment[otherJ] = otherI;
            }
        }
    }

    /// <summary>Scores the current alignment, and records its score if that is the best so far.</summary>
    private bool IsNewBest(float[] logProbs)
    {
        float score = Score(logProbs);
        if (score > _bestScore)
        {
            _bestScore = score;
            return true;
        }

        return false;
    }

    private float Score(float[] logProbs)
    {
        float score = 0;
        foreach (int parameter in ListParameters())
        {
            score += logProbs[parameter];
        }

        for (int j = 0; j < _sourceLength; j++)
        {
            score += _logTranslations[Cell(j, _alignment[j])];
        }

        return score + Model4Layout.ScoreEmptyWord(logProbs, _tablets[EmptyPosition].Fertility, _sourceLength);
    }

    /// <summary>
    /// The fertilities and jumps that the current alignment uses, as indexes of the <see cref="Model4Layout"/>. It also
    /// brings <see cref="_tablets"/> up to date.
    /// </summary>
    private ReadOnlySpan<int> ListParameters()
    {
        ReadOnlySpan<int> source = corpus.Source[_pair];
        ReadOnlySpan<int> target = corpus.Target[_pair];
        Array.Clear(_tablets, 0, target.Length + 1);
        int count = 0;
        for (int j = 0; j < source.Length; j++)
        {
            ref Tablet tablet = ref _tablets[_alignment[j]];
            if (tablet.Fertility > 0 && _alignment[j] != EmptyPosition)
            {
                _parameters[count] = Model4Layout.NonHeadJump(sourceClasses[source[j]], j - tablet.Last);
                count++;
            }

            tablet.Add(j);
        }

        int previousClass = WordClasses.Boundary;
        int previousCentre = -1;
        for (int i = 1; i <= target.Length; i++)
        {
            int word = target[i - 1];
            ref Tablet tablet = ref _tablets[i];
            _parameters[count] = Model4Layout.Fertility(word, tablet.Fertility);
            count++;
            if (tablet.Fertility > 0)
            {
                int jump = tablet.First - previousCentre;
                _parameters[count] = Model4Layout.HeadJump(previousClass, sourceClasses[source[tablet.First]], jump);
                count++;
                previousClass = targetClasses[word];
                previousCentre = tablet.Centre;
            }
        }

        return _parameters.AsSpan(0, count);
    }

    /// <summary>The source positions that one target word produces. Unlike a cept's, they may lie far apart.</summary>
    private struct Tablet
    {
        private int _sum;

        public int First { get; private set; }

        public int Last { get; private set; }

        public int Fertility { get; private set; }

        /// <summary>The mean of the positions, rounded up. The usual case of one position needs no division.</summary>
        public readonly int Centre
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => Fertility == 1 ? _sum : (_sum + Fertility - 1) / Fertility;
        }

        /// <summary>Adds a position that comes after all the others.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(int position)
        {
            if (Fertility == 0)
            {
                First = position;
            }

            Last = position;
            _sum += position;
            Fertility++;
        }
    }
}
