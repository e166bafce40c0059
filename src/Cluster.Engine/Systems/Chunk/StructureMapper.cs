using Cluster.Engine.Search.Forests;

namespace Cluster.Engine.Systems.Chunk;

/// <summary>
/// Applies <see cref="StructureRule"/>s to the predicate-argument structures of a sentence. This is the paper's simple
/// transfer mechanism, but it offers every rule and every choice of words to the language model, and does not pick one.
/// </summary>
internal sealed class StructureMapper(ChunkSystem system, RuleMaker maker)
{
    /// <summary>The alternatives in a rule multiply, so only this many of their combinations are tried.</summary>
    private const int MostCombinations = 64;

    /// <summary>A use for each rule of a structure and each choice among that rule's words.</summary>
    /// <param name="structure">The structure.</param>
    /// <param name="nodes">The forest's node for each shorter run of chunks, by its start and its end.</param>
    public IEnumerable<RuleUse> Map(Structure structure, int[,] nodes)
    {
        string[] roles = [.. structure.Roles.Keys.OrderBy(role => structure.Roles[role].Start.Value)];
        Range[] chunksOfRoles = Array.ConvertAll(roles, role => structure.Roles[role]);
        int[] places = Array.ConvertAll(chunksOfRoles, chunks => nodes[chunks.Start.Value, chunks.End.Value]);
        foreach (StructureRule rule in system.RulesOfStructure[structure.Name])
        {
            // The chart has the source order already, and it must not be counted as mapped.
            string[] elements = ElementsFor(rule, roles);
            if (elements.SequenceEqual(roles))
            {
                continue;
            }

            foreach (RuleOutput[] outputs in Combinations(elements, roles))
            {
                float[] features = maker.NewFeatures();
                features[ChunkFeatures.Mapped] = 1;
                yield return new RuleUse(maker.Make(structure.Name, outputs, features), places);
            }
        }
    }

    /// <summary>
    /// A rule's elements, less any role that the sentence lacks. An adverb that the rule does not place stays last.
    /// </summary>
    private static string[] ElementsFor(StructureRule rule, string[] roles)
    {
        IEnumerable<string> elements = rule.Elements;
        if (!rule.Elements.Contains(Roles.Adverb))
        {
            elements = elements.Append(Roles.Adverb);
        }

        return [.. elements.Where(element => !Roles.IsRole(element) || roles.Contains(element))];
    }

    /// <summary>The ways to take one alternative for each element.</summary>
    private List<RuleOutput[]> Combinations(string[] elements, string[] roles)
    {
        List<RuleOutput[]> combinations = [Array.Empty<RuleOutput>()];
        foreach (string element in elements)
        {
            RuleOutput[] alternatives = Alternatives(element, roles);
            List<RuleOutput[]> longer = [];
            foreach (RuleOutput[] beginning in combinations)
            {
                foreach (RuleOutput alternative in alternatives.Take(MostCombinations - longer.Count))
                {
                    longer.Add([.. beginning, alternative]);
                }
            }

            combinations = longer;
        }

        return combinations;
    }

    private RuleOutput[] Alternatives(string element, string[] roles)
    {
        if (Roles.IsRole(element))
        {
            return [RuleOutput.Of(Array.IndexOf(roles, element))];
        }

        IEnumerable<string[]> words = element.Split(StructureRule.Bar).Select(word => system.TargetSide.Tokenize(word));
        return [.. words.Where(tokens => tokens.Length > 0).Select(tokens => maker.Words(tokens, sources: []))];
    }
}
