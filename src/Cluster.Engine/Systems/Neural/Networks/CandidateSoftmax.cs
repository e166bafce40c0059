using System.Runtime.CompilerServices;
using static Cluster.Engine.Systems.Neural.Networks.NetworkLayout;

namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>
/// A network's last layer: a softmax over a few candidates, which are the words of a shortlist or the kinds of jump.
/// A candidate's embedding is a sum of rows, and its logit is the dot product of that with a query from the network.
/// Its probability is proportional to its prior times the exponential of its logit. One thread owns the object, and
/// sets it up anew for each prediction.
/// </summary>
internal sealed unsafe class CandidateSoftmax
{
    /// <summary>Fills the places of a candidate that has fewer rows than the most.</summary>
    public const int NoRow = -1;

    private const int RowsPerCandidate = 3;
    private const int MaxCandidates = Shortlists.MaxLength;
    private const int NoCandidate = -1;

    // A logit counts as no further than this below the best, so that no probability is zero.
    private const float LowestRelativeLogit = -40;

    private readonly int[] _rows = new int[MaxCandidates * RowsPerCandidate];

    // Each candidate's prior, which Evaluate turns into its unnormalised probability.
    private readonly float[] _masses = new float[MaxCandidates];
    private float _totalMass;

    /// <summary>The number of candidates.</summary>
    public int Count { get; private set; }

    /// <summary>The index of the candidate that the example has.</summary>
    public int Correct { get; private set; }

    /// <summary>The rows whose sum is a candidate's embedding. Some may be <see cref="NoRow"/>.</summary>
    public ReadOnlySpan<int> RowsOf(int candidate) => _rows.AsSpan(candidate * RowsPerCandidate, RowsPerCandidate);

    /// <summary>A candidate's probability, after <see cref="Evaluate"/>.</summary>
    public float Probability(int candidate) => _masses[candidate] / _totalMass;

    /// <summary>
    /// Makes a shortlist's words the candidates, with their counts as priors. The last candidate stands for all other
    /// words. In training the example is left out of the counts, so that they are as new text will find them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetWords(
        in NetworkExample example,
        ReadOnlySpan<ShortlistEntry> shortlist,
        NetworkLayout layout,
        bool training
    )
    {
        Count = 0;
        Correct = NoCandidate;
        foreach (ShortlistEntry entry in shortlist[..^1])
        {
            bool isCorrect = entry.Word.Id == example.Word.Id;
            float count = isCorrect && training ? entry.Count - 1 : entry.Count;
            if (count <= 0)
            {
                continue;
            }

            if (isCorrect)
            {
                Correct = Count;
            }

            WordRows rows = layout.ProducedCandidateRows(entry.Word);
            AddCandidate(count, rows.Word, rows.Ending, NoRow);
        }

        if (Correct == NoCandidate)
        {
            Correct = Count;
        }

        AddCandidate(shortlist[^1].Count, OtherWordsRow, NoRow, NoRow);
    }

    /// <summary>
    /// Makes the kinds of jump the candidates, with equal priors. A jump into the window also has the embedding of the
    /// word that it lands on.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetJumps(in NetworkExample example, NetworkLayout layout)
    {
        Count = 0;
        Correct = example.JumpOut;
        for (int jump = 0; jump < NetworkExample.Jumps; jump++)
        {
            int place = jump - 1;
            if (place is >= 0 and < NetworkExample.WindowLength)
            {
                WordRows landing = layout.GivenCandidateRows(example.Window[place]);
                AddCandidate(prior: 1, landing.Word, landing.Ending, JumpRow(jump, example.IsCovered(place)));
            }
            else
            {
                AddCandidate(prior: 1, NoRow, NoRow, JumpRow(jump, covered: false));
            }
        }
    }

    /// <summary>Computes the probabilities, and returns the natural log of the correct candidate's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Evaluate(float* query, float* embeddings)
    {
        Span<float> logits = stackalloc float[MaxCandidates];
        float bestLogit = float.NegativeInfinity;
        for (int candidate = 0; candidate < Count; candidate++)
        {
            float logit = 0;
            foreach (int row in RowsOf(candidate))
            {
                if (row != NoRow)
                {
                    logit += Matrices.Dot(query, embeddings + ((nint)row * EmbeddingSize), EmbeddingSize);
                }
            }

            logits[candidate] = logit;
            bestLogit = float.MaxNative(bestLogit, logit);
        }

        _totalMass = 0;
        for (int candidate = 0; candidate < Count; candidate++)
        {
            _masses[candidate] *= MathF.Exp(float.MaxNative(LowestRelativeLogit, logits[candidate] - bestLogit));
            _totalMass += _masses[candidate];
        }

        return MathF.Log(Probability(Correct));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddCandidate(float prior, int firstRow, int secondRow, int thirdRow)
    {
        int start = Count * RowsPerCandidate;
        _rows[start] = firstRow;
        _rows[start + 1] = secondRow;
        _rows[start + 2] = thirdRow;
        _masses[Count] = prior;
        Count++;
    }
}
