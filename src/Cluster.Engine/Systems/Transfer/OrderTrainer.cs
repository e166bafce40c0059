using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>Learns the <see cref="OrderModel"/>s and the functions that each tag allows, in one pass. The part's sections are the weights and the licences.</summary>
internal sealed class OrderTrainer
{
    public static readonly PartFormat Format = new("generator", 1, Sections: 2);

    // A parser's rare mistakes should not license a function.
    private const int LeastSightings = 3;

    private readonly float[] _weights = new float[OrderModel.Size];
    private readonly float[] _squares = new float[OrderModel.Size];
    private readonly int[] _sightings = new int[OrderModel.Size];

    public void AddTarget(FStructure target)
    {
        Span<int> features = stackalloc int[2];
        for (int head = 0; head < target.Units.Length; head++)
        {
            int[] family = [.. target.Children[head].Append(head).Order()];
            string FunctionOf(int unit) => unit == head ? OrderModel.Head : target[unit].Function;
            for (int first = 0; first < family.Length; first++)
            {
                _sightings[OrderModel.Licence(target[head].Word.Tag, FunctionOf(family[first]))]++;
                foreach (
                    int second in family[(first + 1)..].Where(second => FunctionOf(second) != FunctionOf(family[first]))
                )
                {
                    bool outcome = OrderModel.TargetFeatures(
                        target[head].Word.Tag,
                        FunctionOf(family[first]),
                        FunctionOf(second),
                        features
                    );
                    OrderModel.Learn(_weights, _squares, features, outcome);
                }
            }
        }
    }

    public void AddPair(AlignedStructures pair)
    {
        Span<int> features = stackalloc int[OrderModel.Width];
        FStructure source = pair.Source;
        var units = OrderModel.Describe(source);
        for (int head = 0; head < source.Units.Length; head++)
        {
            // A dependent is where the middle one of all the links under it is.
            (int Unit, int[] Places)[] family =
            [
                .. source
                    .Children[head]
                    .Append(head)
                    .Order()
                    .Select(unit =>
                        (
                            unit,
                            unit == head
                                ? pair.TargetsOf[unit]
                                :
                                [
                                    .. pair.TargetsOf[source.FirstUnder(unit)..(source.LastUnder(unit) + 1)]
                                        .SelectMany(places => places)
                                        .Order(),
                                ]
                        )
                    )
                    .Where(member => member.Item2.Length > 0),
            ];
            for (int first = 0; first < family.Length; first++)
            {
                foreach ((int unit, int[] places) in family.AsSpan(first + 1))
                {
                    OrderModel.SourceFeatures(units, head, family[first].Unit, unit, features);
                    OrderModel.Learn(
                        _weights,
                        _squares,
                        features,
                        family[first].Places[family[first].Places.Length / 2] <= places[places.Length / 2]
                    );
                }
            }
        }
    }

    public void Write(string path)
    {
        using var part = new PartWriter(path, Format);
        part.WriteSection<float>(_weights);
        part.WriteSection<bool>(Array.ConvertAll(_sightings, count => count >= LeastSightings));
    }
}
