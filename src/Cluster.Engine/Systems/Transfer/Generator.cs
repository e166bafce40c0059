namespace Cluster.Engine.Systems.Transfer;

/// <summary>Something to be ordered: a unit that a rule makes, or the translation of a source unit that it leaves open.</summary>
/// <param name="Source">The source unit that it stands for, or -1 for a word with no link.</param>
/// <param name="Governor">The place of the rule's unit that it depends on, or -1.</param>
/// <param name="Function">What it is to that unit.</param>
internal readonly record struct Member(int Source, int Governor, string Function);

/// <summary>An order of members, with the values of its features.</summary>
internal sealed record Ordering(int[] Members, float Score, float SourceOrder, float GeneratorOrder, int Movements);

/// <summary>Orders the constituents of one sentence's rules. It proposes a few orders, and the language model chooses in the forest.</summary>
internal sealed class Generator
{
    private const int Orders = 5;

    // Beyond this many dependents, one goes near its place in the source.
    private const int Window = 8;

    private readonly TransferSystem _system;
    private readonly float[] _weights;

    // For any two source units, the log probability that the first's translation comes first.
    private readonly float[,] _before;

    public Generator(TransferSystem system, FStructure source, float[] weights)
    {
        (_system, _weights, _before) = (system, weights, new float[source.Units.Length, source.Units.Length]);
        var units = OrderModel.Describe(source);
        Span<int> features = stackalloc int[OrderModel.Width];
        for (int head = 0; head < units.Length; head++)
        {
            (int Unit, int First, int Last)[] family =
            [
                .. source
                    .Children[head]
                    .Select(child => (child, source.FirstUnder(child), source.LastUnder(child)))
                    .Append((head, head, head))
                    .Order(),
            ];
            for (int i = 0; i < family.Length; i++)
            {
                for (int j = i + 1; j < family.Length; j++)
                {
                    OrderModel.SourceFeatures(units, head, family[i].Unit, family[j].Unit, features);
                    (float kept, float swapped) = OrderModel.Predict(system.OrderWeights, features);
                    for (int first = family[i].First; first <= family[i].Last; first++)
                    {
                        for (int second = family[j].First; second <= family[j].Last; second++)
                        {
                            // Relative to the likelier order, so that a rule gains nothing by having fewer pairs to order.
                            (_before[first, second], _before[second, first]) = (
                                Math.Min(0, kept - swapped),
                                Math.Min(0, swapped - kept)
                            );
                        }
                    }
                }
            }
        }
    }

    /// <summary>The best orders. The first members are the rule's units, which have the <paramref name="tags"/> and keep their order.</summary>
    public List<Ordering> Order(Member[] members, string[] tags)
    {
        var pairs = new (float Source, float Generator, int Moved)[members.Length, members.Length];
        for (int first = 0; first < members.Length; first++)
        {
            for (int second = 0; second < members.Length; second++)
            {
                (int a, int b) = (members[first].Source, members[second].Source);
                pairs[first, second] =
                    first == second || Math.Max(first, second) < tags.Length
                        ? default
                        : (
                            Math.Min(a, b) < 0 ? 0 : _before[a, b],
                            GeneratorOrder(members, tags, first, second),
                            b >= 0 && a > b ? 1 : 0
                        );
            }
        }

        List<Ordering> orders = [new([.. Enumerable.Range(0, tags.Length)], 0, 0, 0, 0)];
        List<(float Score, int Order, int Place, float Source, float Generator, int Moved)> next = [];
        for (int member = tags.Length; member < members.Length; member++)
        {
            next.Clear();
            foreach ((int index, Ordering order) in orders.Index())
            {
                (float source, float generator, int moved) = (order.SourceOrder, order.GeneratorOrder, order.Movements);
                foreach (int other in order.Members)
                {
                    (source, generator, moved) = (
                        source + pairs[other, member].Source,
                        generator + pairs[other, member].Generator,
                        moved + pairs[other, member].Moved
                    );
                }

                for (
                    int place = order.Members.Length;
                    place >= Math.Max(0, order.Members.Length - tags.Length - Window);
                    place--
                )
                {
                    next.Add(
                        (
                            (source * _weights[TransferFeatures.SourceOrder])
                                + (generator * _weights[TransferFeatures.GeneratorOrder])
                                + (moved * _weights[TransferFeatures.Movements]),
                            index,
                            place,
                            source,
                            generator,
                            moved
                        )
                    );
                    var (was, now) =
                        place == 0
                            ? default
                            : (pairs[order.Members[place - 1], member], pairs[member, order.Members[place - 1]]);
                    (source, generator, moved) = (
                        source - was.Source + now.Source,
                        generator - was.Generator + now.Generator,
                        moved - was.Moved + now.Moved
                    );
                }
            }

            List<Ordering> before = orders;
            orders =
            [
                .. next.OrderByDescending(choice => choice.Score)
                    .Take(Orders)
                    .Select(choice => new Ordering(
                        [
                            .. before[choice.Order].Members.AsSpan(..choice.Place),
                            member,
                            .. before[choice.Order].Members.AsSpan(choice.Place..),
                        ],
                        choice.Score,
                        choice.Source,
                        choice.Generator,
                        choice.Moved
                    )),
            ];
        }

        return orders;
    }

    /// <summary>How many dependents the target's grammar has no place for: their governor never has that function, or has it already.</summary>
    public int Repairs(Member[] members, string[] tags) =>
        members
            .Index()
            .Skip(tags.Length)
            .Count(member =>
                member.Item.Governor >= 0
                && (
                    !_system.Licenses(tags[member.Item.Governor], member.Item.Function)
                    || (
                        Unit.IsUnique(member.Item.Function)
                        && members
                            .Take(member.Index)
                            .Any(other =>
                                (other.Governor, other.Function) == (member.Item.Governor, member.Item.Function)
                            )
                    )
                )
            );

    private float GeneratorOrder(Member[] members, string[] tags, int first, int second)
    {
        (Member a, Member b) = (members[first], members[second]);
        (int governor, string one, string other) =
            b.Governor == first ? (first, OrderModel.Head, b.Function)
            : a.Governor == second ? (second, a.Function, OrderModel.Head)
            : (a.Governor == b.Governor ? a.Governor : -1, a.Function, b.Function);
        if (governor < 0 || one == other)
        {
            return 0;
        }

        Span<int> features = stackalloc int[2];
        bool sorted = OrderModel.TargetFeatures(tags[governor], one, other, features);
        (float yes, float no) = OrderModel.Predict(_system.OrderWeights, features);
        return Math.Min(0, sorted ? yes - no : no - yes);
    }
}
