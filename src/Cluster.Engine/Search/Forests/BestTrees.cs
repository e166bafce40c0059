namespace Cluster.Engine.Search.Forests;

/// <summary>
/// Lists the best derivations that a <see cref="CubeSearch"/> found, by the lazy k-best algorithm of Huang and Chiang
/// (2005). A hypothesis finds its next best derivation only when a larger one asks for it. Each hypothesis lists only
/// distinct translations, so the many trees that spell the same words are dropped where they arise.
/// </summary>
internal sealed class BestTrees(Forest forest, CubeSearch search)
{
    /// <summary>Bounds the work, since a forest may have very many trees for few translations.</summary>
    private const int StepsPerTranslation = 2000;

    private readonly Dictionary<int, Listing> _listingOfHypothesis = [];
    private long _stepsLeft;

    /// <summary>Up to <paramref name="count"/> derivations of the sentence with distinct words, best first.</summary>
    /// <param name="goal">What <see cref="CubeSearch.Run"/> returned.</param>
    /// <param name="count">How many are wanted.</param>
    public List<ScoredTree> List(int goal, int count)
    {
        _listingOfHypothesis.Clear();
        _stepsLeft = (long)StepsPerTranslation * count;
        List<ScoredTree> trees = [];
        for (int rank = 0; rank < count; rank++)
        {
            // A derivation of the goal only adds the sentence markers to one of the root, which is its first subtree.
            Branch? sentence = Find(goal, rank);
            if (sentence?.First is null)
            {
                break;
            }

            trees.Add(new ScoredTree(sentence.First, sentence.Score));
        }

        return trees;
    }

    /// <summary>A hypothesis's derivation of some rank, where 0 is the best, or null if it has too few.</summary>
    private Branch? Find(int hypothesis, int rank)
    {
        Listing listing = ListingOf(hypothesis);
        while (listing.Found.Count <= rank)
        {
            // The best derivation costs no steps, so that there is always a translation.
            if (rank > 0 && !TrySpendStep())
            {
                return null;
            }

            OfferNeighboursOfLast(listing);
            if (!listing.Agenda.TryDequeue(out Choice choice, out _))
            {
                return null;
            }

            listing.Last = choice;
            Branch? tree = Build(choice);
            if (tree is not null && listing.Yields.Add(tree.Yield.Value))
            {
                listing.Found.Add(tree);
            }
        }

        return listing.Found[rank];
    }

    private Listing ListingOf(int hypothesis)
    {
        if (_listingOfHypothesis.TryGetValue(hypothesis, out Listing? listing))
        {
            return listing;
        }

        listing = new Listing();
        for (int arc = search.Hypotheses[hypothesis].FirstArc; arc != Forest.None; arc = search.Arcs[arc].Next)
        {
            listing.Agenda.Enqueue(new Choice(arc, 0, 0), Priority.Of(search.Arcs[arc].Score, arc));
        }

        _listingOfHypothesis.Add(hypothesis, listing);
        return listing;
    }

    private bool TrySpendStep()
    {
        _stepsLeft--;
        return _stepsLeft >= 0;
    }

    /// <summary>
    /// This waits until another derivation is needed, because it makes the children find more of their own.
    /// </summary>
    private void OfferNeighboursOfLast(Listing listing)
    {
        if (listing.Last is not { } last)
        {
            return;
        }

        listing.Last = null;
        Offer(listing, last with { SecondRank = last.SecondRank + 1 });

        // The first rank advances only while the second is 0, so that no choice is offered twice.
        if (last.SecondRank == 0)
        {
            Offer(listing, last with { FirstRank = last.FirstRank + 1 });
        }
    }

    private void Offer(Listing listing, Choice choice)
    {
        if (Build(choice) is { } tree)
        {
            listing.Agenda.Enqueue(choice, Priority.Of(tree.Score, choice.Arc));
        }
    }

    /// <summary>
    /// The derivation that a choice describes, or null if the arc's hypotheses have too few derivations.
    /// </summary>
    private Branch? Build(Choice choice)
    {
        HypothesisArc arc = search.Arcs[choice.Arc];
        if (arc.First == Forest.None)
        {
            bool isOnlyChoice = choice.FirstRank == 0 && choice.SecondRank == 0;
            return isOnlyChoice ? BuildLeaf(arc) : null;
        }

        Branch? second = arc.Second == Forest.None ? null : Find(arc.Second, choice.SecondRank);
        if (second is null && choice.SecondRank > 0)
        {
            return null;
        }

        Branch? first = Find(arc.First, choice.FirstRank);
        if (first is null)
        {
            return null;
        }

        // The arc's score assumes the best derivation of each hypothesis, so subtract what the chosen ones fall short
        // by.
        float shortfall = search.Hypotheses[arc.First].Score - first.Score;
        YieldHash words = first.Yield;
        if (second is not null)
        {
            shortfall += search.Hypotheses[arc.Second].Score - second.Score;
            words = words.FollowedBy(second.Yield);
        }

        return new Branch(arc.Edge, first, second, arc.Score - shortfall) { Yield = words };
    }

    private Branch BuildLeaf(HypothesisArc arc) =>
        new(arc.Edge, null, null, arc.Score) { Yield = YieldHash.Of(forest.WordsOf(forest.Edges[arc.Edge])) };

    /// <summary>An arc, and the rank of the derivation to take from each of its hypotheses.</summary>
    private readonly record struct Choice(int Arc, int FirstRank, int SecondRank);

    /// <summary>How far the listing of one hypothesis's derivations has come.</summary>
    private sealed class Listing
    {
        /// <summary>The derivations so far, best first.</summary>
        public List<Branch> Found { get; } = [];

        /// <summary>The hashes of their words.</summary>
        public HashSet<ulong> Yields { get; } = [];

        public PriorityQueue<Choice, long> Agenda { get; } = new();

        /// <summary>The last choice taken from the agenda, until its neighbours have been offered.</summary>
        public Choice? Last { get; set; }
    }
}
