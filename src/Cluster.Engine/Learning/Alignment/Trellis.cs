using static Cluster.Engine.Primitives.Vectors;

namespace Cluster.Engine.Learning.Alignment;

/// <summary>
/// Finds the posterior of every link of one sentence pair in one direction, by IBM Model 1 or by the forward-backward
/// algorithm of the alignment HMM (Vogel, Ney and Tillmann, 1996). One thread owns a trellis and reuses it: it calls
/// <see cref="Reset"/>, fills in the emissions, infers, and reads the posteriors.
/// <para>
/// Each word of the <em>emitted</em> sentence comes from a word of the <em>given</em> sentence, or from the empty word.
/// The HMM's state is the last given position that emitted, which the empty word leaves as it is. One more state stands
/// for the start of the sentence, and lasts while only the empty word has emitted.
/// </para>
/// <para>
/// Vector lanes are never summed with each other, so results do not depend on the processor's vector width.
/// </para>
/// </summary>
internal sealed class Trellis
{
    public const int MaxLength = 200;

    /// <summary>The rows of the matrices are padded to a multiple of this, so to whole vectors of any width.</summary>
    private const int Lanes = 16;
    private const int MaxStride = MaxLength + (2 * Lanes);
    private const int MaxCells = (MaxLength + 2) * MaxStride;

    /// <summary>
    /// States and links with no more probability than this are skipped, which saves most of the work.
    /// </summary>
    private const float PruningThreshold = 1e-9f;

    /// <summary>The prior probability that a word comes from the empty word.</summary>
    private const float EmptyPrior = 0.15f;

    // Matrices with a row for each emitted word and a column for each given word.
    private readonly float[] _emissions = new float[MaxCells];
    private readonly float[] _posteriors = new float[MaxCells];

    // Row j has the probability of each state before word j is emitted. Each row is scaled to sum to one, so that long
    // sentences do not underflow, and the factors are kept for the backward pass.
    private readonly float[] _forward = new float[MaxCells];
    private readonly float[] _scales = new float[MaxLength];

    // The probability of the jump from each state (row) to each given word (column), and the same transposed.
    private readonly float[] _jumpsFrom = new float[MaxCells];
    private readonly float[] _jumpsInto = new float[MaxCells];

    // Laid out like _jumpsFrom. The product of the two is the expected number of times that each jump is taken.
    private readonly float[] _jumpUses = new float[MaxCells];

    // For the word that the backward pass is at: the probability of the later words from each state, and the
    // probability of this word and the later ones once a jump has arrived at each given word.
    private readonly float[] _backward = new float[MaxStride];
    private readonly float[] _afterJump = new float[MaxStride];

    private int _givenLength;
    private int _emittedLength;
    private int _stride;

    /// <summary>The probability of each emitted word given the empty word. The caller fills it in.</summary>
    public float[] EmptyEmissions { get; } = new float[MaxLength];

    /// <summary>The last state. Those before it are the positions of the given words.</summary>
    private int StartState => _givenLength;

    private int StateCount => _givenLength + 1;

    public void Reset(int givenLength, int emittedLength)
    {
        _givenLength = givenLength;
        _emittedLength = emittedLength;
        _stride = (StateCount + Lanes - 1) / Lanes * Lanes;
    }

    /// <summary>The probability that the given word translates as the emitted one. The caller fills it in.</summary>
    public ref float Emission(int emitted, int given) => ref _emissions[(emitted * _stride) + given];

    /// <summary>After inference, the probability that the emitted word comes from the given one.</summary>
    public float Posterior(int emitted, int given) => _posteriors[(emitted * _stride) + given];

    /// <summary>IBM Model 1, in which each word chooses its link alone, with a <see cref="DiagonalPrior"/>.</summary>
    public void InferWithModel1()
    {
        for (int j = 0; j < _emittedLength; j++)
        {
            Span<float> posteriors = Row(_posteriors, j)[.._givenLength];
            float priorTotal = 0;
            float linkedTotal = 0;
            for (int i = 0; i < posteriors.Length; i++)
            {
                float prior = DiagonalPrior.Weight(i, _givenLength, j, _emittedLength);
                float joint = prior * Emission(j, i);
                posteriors[i] = joint;
                priorTotal += prior;
                linkedTotal += joint;
            }

            // The priors are not normalised, so the empty word's is set in proportion to their sum.
            float empty = priorTotal * EmptyEmissions[j] * EmptyPrior / (1 - EmptyPrior);
            Scale(posteriors, 1 / (linkedTotal + empty));
        }
    }

    /// <summary>The HMM, in which a word's link depends on that of the word before.</summary>
    /// <param name="model">The probabilities of jumps.</param>
    /// <param name="givenWords">The given sentence.</param>
    /// <param name="jumpCounts">A table of the model's to add the expected jumps to, or null not to count them.</param>
    public void InferWithHmm(JumpModel model, ReadOnlySpan<int> givenWords, long[]? jumpCounts)
    {
        FillJumps(model, givenWords);
        RunForward();
        StartBackward(model);
        if (jumpCounts is null)
        {
            RunBackward(countJumps: false);
            return;
        }

        CountEndJumps(jumpCounts);
        RunBackward(countJumps: true);
        CountJumps(givenWords, jumpCounts);
    }

    private int PositionOf(int state) => state == StartState ? -1 : state;

    private int DistanceToEnd(int state) => _givenLength - PositionOf(state);

    private int WordOf(int state, ReadOnlySpan<int> givenWords) =>
        state == StartState ? JumpModel.StartRow : givenWords[state];

    private Span<float> Row(float[] matrix, int row) => matrix.AsSpan(row * _stride, _stride);

    private void FillJumps(JumpModel model, ReadOnlySpan<int> givenWords)
    {
        _jumpsInto.AsSpan(0, _givenLength * _stride).Clear();
        for (int from = 0; from < StateCount; from++)
        {
            Span<float> paddedRow = Row(_jumpsFrom, from);
            Span<float> jumps = paddedRow[.._givenLength];
            model.FillDistribution(WordOf(from, givenWords), PositionOf(from), jumps);
            Scale(jumps, 1 - EmptyPrior);
            paddedRow[_givenLength..].Clear();
            for (int to = 0; to < jumps.Length; to++)
            {
                _jumpsInto[(to * _stride) + from] = jumps[to];
            }
        }
    }

    /// <summary>
    /// Fills in the forward probabilities. It also leaves in the posteriors the part of each that comes from a real
    /// link and not from the empty word, for the backward pass to complete.
    /// </summary>
    private void RunForward()
    {
        Span<float> start = Row(_forward, 0);
        start.Clear();
        start[StartState] = 1;
        for (int j = 0; j < _emittedLength; j++)
        {
            Span<float> before = Row(_forward, j);
            Span<float> linked = Row(_posteriors, j);
            linked.Clear();
            for (int from = 0; from < StateCount; from++)
            {
                if (before[from] > PruningThreshold)
                {
                    AddScaled(linked, before[from], Row(_jumpsFrom, from));
                }
                else
                {
                    before[from] = 0;
                }
            }

            Span<float> after = Row(_forward, j + 1)[..StateCount];
            Span<float> emissions = Row(_emissions, j);
            float empty = EmptyPrior * EmptyEmissions[j];
            float total = 0;
            for (int state = 0; state < after.Length; state++)
            {
                linked[state] *= emissions[state];
                float probability = linked[state] + (empty * before[state]);
                after[state] = probability;
                total += probability;
            }

            _scales[j] = 1 / total;
            Scale(after, _scales[j]);
        }
    }

    /// <summary>
    /// Starts the backward probabilities from the jump out of the sentence. They are scaled so that their products with
    /// the forward probabilities are posteriors.
    /// </summary>
    private void StartBackward(JumpModel model)
    {
        Span<float> last = Row(_forward, _emittedLength);
        float total = 0;
        for (int state = 0; state < StateCount; state++)
        {
            _backward[state] = model.EndProbability(DistanceToEnd(state));
            total += last[state] * _backward[state];
        }

        Scale(_backward.AsSpan(0, StateCount), 1 / total);
    }

    private void RunBackward(bool countJumps)
    {
        Span<float> backward = _backward.AsSpan(0, _stride);
        Span<float> afterJump = _afterJump.AsSpan(0, _stride);
        backward[StateCount..].Clear();
        afterJump.Clear();
        if (countJumps)
        {
            _jumpUses.AsSpan(0, StateCount * _stride).Clear();
        }

        for (int j = _emittedLength - 1; j >= 0; j--)
        {
            // Complete the posteriors of this word's links.
            Span<float> posteriors = Row(_posteriors, j);
            Span<float> emissions = Row(_emissions, j);
            for (int to = 0; to < _givenLength; to++)
            {
                float laterWords = backward[to] * _scales[j];
                posteriors[to] *= laterWords;
                afterJump[to] = posteriors[to] > PruningThreshold ? emissions[to] * laterWords : 0;
            }

            // Step back over the word. Either the empty word emitted it, which keeps the state...
            Span<float> before = Row(_forward, j);
            float empty = EmptyPrior * EmptyEmissions[j] * _scales[j];
            for (int state = 0; state < StateCount; state++)
            {
                backward[state] = before[state] > 0 ? backward[state] * empty : 0;
                if (countJumps && before[state] > 0)
                {
                    AddScaled(Row(_jumpUses, state), before[state], afterJump);
                }
            }

            // ...or a jump led to the given word that emitted it.
            for (int to = 0; to < _givenLength; to++)
            {
                if (afterJump[to] > 0)
                {
                    AddScaled(backward, afterJump[to], Row(_jumpsInto, to));
                }
            }
        }
    }

    /// <summary>Counts the jump out of the sentence. The backward pass must not have left the last word yet.</summary>
    private void CountEndJumps(long[] jumpCounts)
    {
        Span<float> last = Row(_forward, _emittedLength);
        int rowStart = JumpModel.RowStart(JumpModel.EndRow);
        for (int state = 0; state < StateCount; state++)
        {
            int bucket = JumpModel.Bucket(DistanceToEnd(state));
            jumpCounts[rowStart + bucket] += FixedPoint.From(last[state] * _backward[state]);
        }
    }

    private void CountJumps(ReadOnlySpan<int> givenWords, long[] jumpCounts)
    {
        for (int from = 0; from < StateCount; from++)
        {
            int rowStart = JumpModel.RowStart(WordOf(from, givenWords));
            int position = PositionOf(from);
            Span<float> uses = Row(_jumpUses, from);
            Span<float> jumps = Row(_jumpsFrom, from);
            for (int to = 0; to < _givenLength; to++)
            {
                jumpCounts[rowStart + JumpModel.Bucket(to - position)] += FixedPoint.From(uses[to] * jumps[to]);
            }
        }
    }
}
