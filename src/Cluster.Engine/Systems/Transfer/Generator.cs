namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// Orders the constituents of the rules that apply to one sentence. It stands in for the paper's hand-written
/// generation grammar. The score of an order is a sum over its pairs of members, each judged by the
/// <see cref="OrderModel"/>. A rule's own units keep the order in which they were seen, and a small beam search inserts
/// the dependents among them one at a time. It proposes a few orders, among which the language model later chooses.
/// </summary>
/// <remarks>
/// The methods take a rule's members with its own units first, and the tags of those units. So the number of tags says
/// where the dependents start.
/// </remarks>
internal sealed class Generator
{
    private const int MostOrders = 5;

    /// <summary>
    /// A dependent is moved leftwards past at most this many members, plus as many as the rule has units.
    /// </summary>
    private const int FurthestMove = 8;

    private readonly OrderModel _model;
    private readonly float[] _weights;

    // For any two source units, the score of putting the translation of the first before that of the second.
    private readonly float[,] _sourceOrder;

    public Generator(OrderModel model, FStructure source, float[] weights)
    {
        _model = model;
        _weights = weights;
        _sourceOrder = new float[source.Units.Length, source.Units.Length];
        OrderFeatures.UnitHashes[] hashes = OrderFeatures.HashUnits(source);
        for (int head = 0; head < hashes.Length; head++)
        {
            ScoreFamily(source, hashes, head);
        }
    }

    /// <summary>The best orders of a rule's members, best first.</summary>
    public List<Ordering> BestOrders(Member[] members, string[] tags)
    {
        OrderScores[,] pairScores = ScorePairs(members, tags);
        List<Ordering> orders = [new Ordering([.. Enumerable.Range(0, tags.Length)], Scores: default)];
        List<Insertion> insertions = [];
        for (int dependent = tags.Length; dependent < members.Length; dependent++)
        {
            insertions.Clear();
            foreach (Ordering order in orders)
            {
                AddInsertions(order, dependent, tags.Length + FurthestMove, pairScores, insertions);
            }

            IEnumerable<Insertion> best = insertions.OrderByDescending(insertion => insertion.Score).Take(MostOrders);
            orders = [.. best.Select(insertion => insertion.Apply())];
        }

        return orders;
    }

    /// <summary>
    /// How many dependents the target's grammar has no place for: a governor with that tag never has their function, or
    /// can have it only once and has it already.
    /// </summary>
    public int CountRepairs(Member[] members, string[] tags)
    {
        int repairs = 0;
        for (int index = tags.Length; index < members.Length; index++)
        {
            Member dependent = members[index];
            bool isAllowed = _model.Allows(tags[dependent.Governor], dependent.Function);
            if (!isAllowed || RepeatsUniqueFunction(dependent, members.AsSpan(..index)))
            {
                repairs++;
            }
        }

        return repairs;
    }

    private static bool RepeatsUniqueFunction(Member member, ReadOnlySpan<Member> earlier)
    {
        foreach (Member other in earlier)
        {
            if (other.Governor == member.Governor && other.Function == member.Function)
            {
                return Functions.IsUnique(member.Function);
            }
        }

        return false;
    }

    /// <summary>
    /// The source units that move with one of a head's family: the head alone, or a dependent's whole subtree.
    /// </summary>
    private static Range UnitsOf(FStructure source, int head, int relative) =>
        relative == head ? head..(head + 1) : source.FirstUnder(relative)..(source.LastUnder(relative) + 1);

    /// <summary>
    /// Scores each pair among a unit and its dependents. The units under two dependents share their scores.
    /// </summary>
    private void ScoreFamily(FStructure source, OrderFeatures.UnitHashes[] hashes, int head)
    {
        int[] family = source.Family(head);
        for (int i = 0; i < family.Length; i++)
        {
            for (int j = i + 1; j < family.Length; j++)
            {
                Prediction keepsOrder = _model.KeepsSourceOrder(hashes, head, family[i], family[j]);
                SetSourceOrder(UnitsOf(source, head, family[i]), UnitsOf(source, head, family[j]), keepsOrder);
            }
        }
    }

    private void SetSourceOrder(Range earlier, Range later, Prediction keepsOrder)
    {
        for (int first = earlier.Start.Value; first < earlier.End.Value; first++)
        {
            for (int second = later.Start.Value; second < later.End.Value; second++)
            {
                _sourceOrder[first, second] = keepsOrder.ScoreOf(true);
                _sourceOrder[second, first] = keepsOrder.ScoreOf(false);
            }
        }
    }

    /// <summary>For any two members, what it adds to put the first somewhere before the second.</summary>
    private OrderScores[,] ScorePairs(Member[] members, string[] tags)
    {
        var scores = new OrderScores[members.Length, members.Length];
        for (int first = 0; first < members.Length; first++)
        {
            for (int second = 0; second < members.Length; second++)
            {
                bool bothBelongToRule = first < tags.Length && second < tags.Length;
                if (first != second && !bothBelongToRule)
                {
                    scores[first, second] = ScorePair(members, tags, first, second);
                }
            }
        }

        return scores;
    }

    private OrderScores ScorePair(Member[] members, string[] tags, int first, int second)
    {
        float generatorOrder = ScoreFunctions(members, tags, first, second);
        int firstSource = members[first].Source;
        int secondSource = members[second].Source;
        if (firstSource == Member.None || secondSource == Member.None)
        {
            return new OrderScores(SourceOrder: 0, generatorOrder, Movements: 0);
        }

        int movements = firstSource > secondSource ? 1 : 0;
        return new OrderScores(_sourceOrder[firstSource, secondSource], generatorOrder, movements);
    }

    /// <summary>
    /// The target's functions say something only of a governor and its dependent, or of two dependents of one.
    /// </summary>
    private float ScoreFunctions(Member[] members, string[] tags, int first, int second)
    {
        Member earlier = members[first];
        Member later = members[second];
        if (later.Governor == first)
        {
            return _model.ScoreTargetOrder(tags[first], OrderFeatures.HeadFunction, later.Function);
        }

        if (earlier.Governor == second)
        {
            return _model.ScoreTargetOrder(tags[second], earlier.Function, OrderFeatures.HeadFunction);
        }

        bool areSiblings = earlier.Governor == later.Governor && earlier.Governor != Member.None;
        return areSiblings ? _model.ScoreTargetOrder(tags[earlier.Governor], earlier.Function, later.Function) : 0;
    }

    /// <summary>
    /// Scores a dependent at the end of an order, and then at each place to the left, one swap at a time.
    /// </summary>
    private void AddInsertions(
        Ordering order,
        int dependent,
        int mostSwaps,
        OrderScores[,] pairScores,
        List<Insertion> insertions
    )
    {
        OrderScores scores = order.Scores;
        foreach (int other in order.Members)
        {
            scores += pairScores[other, dependent];
        }

        int end = order.Members.Length;
        insertions.Add(new Insertion(order, dependent, end, scores, scores.Weigh(_weights)));
        for (int place = end - 1; place >= Math.Max(0, end - mostSwaps); place--)
        {
            int passed = order.Members[place];
            scores = scores - pairScores[passed, dependent] + pairScores[dependent, passed];
            insertions.Add(new Insertion(order, dependent, place, scores, scores.Weigh(_weights)));
        }
    }

    /// <summary>An order with one more member put in at some place. Only the best few are ever built.</summary>
    private readonly record struct Insertion(Ordering Order, int Member, int Place, OrderScores Scores, float Score)
    {
        public Ordering Apply() =>
            new([.. Order.Members.AsSpan(..Place), Member, .. Order.Members.AsSpan(Place..)], Scores);
    }
}
