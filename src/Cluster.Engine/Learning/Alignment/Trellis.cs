using static Cluster.Engine.Primitives.Vectors;

namespace Cluster.Engine.Learning.Alignment;

/// <summary>
/// One direction's inference for one sentence pair: each emitted word comes from a position of the given sentence,
/// or from the empty word, which remembers the last position. Vector lanes are never summed with each other,
/// so results do not depend on the vector width. One thread owns a trellis and reuses it.
/// </summary>
internal sealed class Trellis
{
    public const int MaxLength = 200;

    // Rows are padded to whole vectors of any width.
    private const int Lanes = 16;
    private const int Cells = (MaxLength + 2) * (MaxLength + (2 * Lanes));
    private const float Negligible = 1e-9f;
    private const float EmptyPrior = 0.15f;

    private readonly float[] _emissions = new float[Cells];
    private readonly float[] _posteriors = new float[Cells];
    private readonly float[] _forward = new float[Cells];
    private readonly float[] _jumps = new float[Cells];
    private readonly float[] _jumpsInto = new float[Cells];
    private readonly float[] _taken = new float[Cells];
    private readonly float[] _scales = new float[MaxLength];
    private readonly float[] _backward = new float[MaxLength + (2 * Lanes)];
    private readonly float[] _arriving = new float[MaxLength + (2 * Lanes)];
    private int _given;
    private int _emitted;
    private int _stride;

    /// <summary>The probability of each emitted word given the empty word. The caller fills it in.</summary>
    public float[] EmptyEmissions { get; } = new float[MaxLength];

    public void Reset(int given, int emitted)
    {
        (_given, _emitted) = (given, emitted);
        _stride = (given + Lanes) / Lanes * Lanes;
    }

    /// <summary>The probability of emitted word <paramref name="j"/> given word <paramref name="i"/>. The caller fills it in.</summary>
    public ref float Emission(int j, int i) => ref _emissions[(j * _stride) + i];

    /// <summary>After inference, the probability that emitted word <paramref name="j"/> comes from word <paramref name="i"/>.</summary>
    public float Posterior(int j, int i) => _posteriors[(j * _stride) + i];

    /// <summary>IBM Model 1, with a preference for the diagonal.</summary>
    public void InferIndependently()
    {
        for (int j = 0; j < _emitted; j++)
        {
            Span<float> row = Row(_posteriors, j)[.._given];
            float prior = 0;
            float total = 0;
            for (int i = 0; i < row.Length; i++)
            {
                float weight = Diagonal.Weight(i, _given, j, _emitted);
                prior += weight;
                total += row[i] = weight * Emission(j, i);
            }

            Scale(row, 1 / (total + (prior * EmptyEmissions[j] * EmptyPrior / (1 - EmptyPrior))));
        }
    }

    /// <summary>The HMM's forward-backward pass. Adds the expected jumps to <paramref name="jumpCounts"/>, if given.</summary>
    public void InferWithJumps(JumpModel model, ReadOnlySpan<int> given, long[]? jumpCounts)
    {
        _jumpsInto.AsSpan(0, _given * _stride).Clear();

        // State `_given` is the start of the sentence, which lasts while only the empty word has emitted.
        for (int from = 0; from <= _given; from++)
        {
            Span<float> row = Row(_jumps, from)[.._given];
            model.Distribution(from < _given ? given[from] : JumpModel.StartRow, Position(from), row);
            Scale(row, 1 - EmptyPrior);
            Row(_jumps, from)[_given..].Clear();
            for (int to = 0; to < _given; to++)
            {
                _jumpsInto[(to * _stride) + from] = row[to];
            }
        }

        RunForward();
        Span<float> last = Row(_forward, _emitted);
        float total = 0;
        for (int state = 0; state <= _given; state++)
        {
            _backward[state] = model.End(_given - Position(state));
            total += last[state] * _backward[state];
        }

        Scale(_backward.AsSpan(0, _given + 1), 1 / total);
        for (int state = 0; jumpCounts is not null && state <= _given; state++)
        {
            int bucket = JumpModel.RowStart(JumpModel.EndRow) + JumpModel.Bucket(_given - Position(state));
            jumpCounts[bucket] += (long)(last[state] * _backward[state] * PairCounts.Unit);
        }

        RunBackward(jumpCounts is not null);
        for (int from = 0; jumpCounts is not null && from <= _given; from++)
        {
            int row = JumpModel.RowStart(from < _given ? given[from] : JumpModel.StartRow);
            for (int to = 0, cell = from * _stride; to < _given; to++, cell++)
            {
                jumpCounts[row + JumpModel.Bucket(to - Position(from))] += (long)(
                    _taken[cell] * _jumps[cell] * PairCounts.Unit
                );
            }
        }
    }

    private int Position(int state) => state < _given ? state : -1;

    private Span<float> Row(float[] matrix, int row) => matrix.AsSpan(row * _stride, _stride);

    /// <summary>Leaves in each posterior row the forward mass of the real words, and in each forward row that of the positions.</summary>
    private void RunForward()
    {
        Row(_forward, 0).Clear();
        _forward[_given] = 1;
        for (int j = 0; j < _emitted; j++)
        {
            Span<float> before = Row(_forward, j);
            Span<float> linked = Row(_posteriors, j);
            linked.Clear();
            for (int from = 0; from <= _given; from++)
            {
                if (before[from] > Negligible)
                {
                    AddScaled(linked, before[from], Row(_jumps, from));
                }
                else
                {
                    before[from] = 0;
                }
            }

            Span<float> after = Row(_forward, j + 1)[..(_given + 1)];
            Span<float> emissions = Row(_emissions, j);
            float empty = EmptyPrior * EmptyEmissions[j];
            float total = 0;
            for (int state = 0; state < after.Length; state++)
            {
                linked[state] *= emissions[state];
                total += after[state] = linked[state] + (empty * before[state]);
            }

            Scale(after, _scales[j] = 1 / total);
        }
    }

    private void RunBackward(bool countJumps)
    {
        Span<float> backward = _backward.AsSpan(0, _stride);
        Span<float> arriving = _arriving.AsSpan(0, _stride);
        backward[(_given + 1)..].Clear();
        arriving.Clear();
        _taken.AsSpan(0, countJumps ? (_given + 1) * _stride : 0).Clear();
        for (int j = _emitted - 1; j >= 0; j--)
        {
            Span<float> posteriors = Row(_posteriors, j);
            Span<float> emissions = Row(_emissions, j);
            for (int to = 0; to < _given; to++)
            {
                float onward = backward[to] * _scales[j];
                posteriors[to] *= onward;
                arriving[to] = posteriors[to] > Negligible ? emissions[to] * onward : 0;
            }

            Span<float> before = Row(_forward, j);
            float empty = EmptyPrior * EmptyEmissions[j] * _scales[j];
            for (int state = 0; state <= _given; state++)
            {
                backward[state] = before[state] > 0 ? backward[state] * empty : 0;
                if (countJumps && before[state] > 0)
                {
                    AddScaled(Row(_taken, state), before[state], arriving);
                }
            }

            for (int to = 0; to < _given; to++)
            {
                if (arriving[to] > 0)
                {
                    AddScaled(backward, arriving[to], Row(_jumpsInto, to));
                }
            }
        }
    }
}
