namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// Learns the <see cref="OrderModel"/> in one pass over its examples, by AdaGrad (Duchi, Hazan and Singer, 2011).
/// Target f-structures show the order of functions, and which functions each tag takes. Aligned pairs of f-structures
/// show which source units change places in translation. The weights depend on the order of the examples, so one thread
/// gives them all.
/// </summary>
internal sealed class OrderTrainer
{
    private const float LearningRate = 0.3f;

    /// <summary>
    /// A function must be seen this often under a tag to be allowed there, since a parser makes rare mistakes.
    /// </summary>
    private const int LeastSightings = 3;

    private readonly float[] _weights = new float[OrderFeatures.TableSize];
    private readonly float[] _squaredGradients = new float[OrderFeatures.TableSize];
    private readonly int[] _sightings = new int[OrderFeatures.TableSize];

    public void LearnFromTarget(FStructure target)
    {
        for (int head = 0; head < target.Units.Length; head++)
        {
            string[] functions = Array.ConvertAll(target.Family(head), unit =>
                unit == head ? OrderFeatures.HeadFunction : target[unit].Function
            );
            LearnFromFunctions(target[head].Word.Tag, functions);
        }
    }

    public void LearnFromPair(AlignedStructures pair)
    {
        Span<int> features = stackalloc int[OrderFeatures.SourceCount];
        OrderFeatures.UnitHashes[] hashes = OrderFeatures.HashUnits(pair.Source);
        for (int head = 0; head < hashes.Length; head++)
        {
            List<PlacedUnit> family = PlaceFamily(pair, head);
            for (int i = 0; i < family.Count; i++)
            {
                for (int j = i + 1; j < family.Count; j++)
                {
                    OrderFeatures.OfSourcePair(hashes, head, family[i].Unit, family[j].Unit, features);
                    Update(features, answer: family[i].PlaceInTarget <= family[j].PlaceInTarget);
                }
            }
        }
    }

    public void Write(string path) =>
        OrderModel.Write(path, _weights, allowed: Array.ConvertAll(_sightings, count => count >= LeastSightings));

    /// <summary>
    /// Finds where a source head and its dependents went in the target, and leaves out those with no link. The head
    /// goes by the middle one of its own links, and a dependent by the median of all the links of its subtree.
    /// </summary>
    private static List<PlacedUnit> PlaceFamily(AlignedStructures pair, int head)
    {
        List<PlacedUnit> placed = [];
        foreach (int unit in pair.Source.Family(head))
        {
            int[] targets = unit == head ? pair.TargetsOf[unit] : TargetsOfSubtree(pair, unit);
            if (targets.Length > 0)
            {
                placed.Add(new PlacedUnit(unit, targets[targets.Length / 2]));
            }
        }

        return placed;
    }

    private static int[] TargetsOfSubtree(AlignedStructures pair, int unit)
    {
        Range subtree = pair.Source.FirstUnder(unit)..(pair.Source.LastUnder(unit) + 1);
        return [.. pair.TargetsOf[subtree].SelectMany(targets => targets).Order()];
    }

    /// <summary>Learns from the functions of one target family, in the order in which they came.</summary>
    private void LearnFromFunctions(string tag, string[] functions)
    {
        Span<int> features = stackalloc int[OrderFeatures.TargetCount];
        for (int i = 0; i < functions.Length; i++)
        {
            string earlier = functions[i];
            _sightings[OrderFeatures.OfFunctionUnderTag(tag, earlier)]++;
            foreach (string later in functions.AsSpan(i + 1))
            {
                if (later != earlier)
                {
                    OrderFeatures.OfTargetPair(tag, earlier, later, features);
                    Update(features, answer: OrderFeatures.IsAlphabetical(earlier, later));
                }
            }
        }
    }

    /// <summary>One step of AdaGrad on the log likelihood of one example.</summary>
    private void Update(ReadOnlySpan<int> features, bool answer)
    {
        float probabilityOfYes = MathF.Exp(Prediction.Of(_weights, features).LogProbOfYes);
        float gradient = (answer ? 1 : 0) - probabilityOfYes;
        foreach (int feature in features)
        {
            _squaredGradients[feature] += gradient * gradient;
            _weights[feature] += LearningRate * gradient / MathF.Sqrt(1 + _squaredGradients[feature]);
        }
    }

    /// <summary>A source unit, and the index of the target unit that marks where its translation is.</summary>
    private readonly record struct PlacedUnit(int Unit, int PlaceInTarget);
}
