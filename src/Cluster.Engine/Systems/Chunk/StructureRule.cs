namespace Cluster.Engine.Systems.Chunk;

/// <summary>
/// An order in which the target language puts the parts of a predicate-argument structure, such as
/// <c>Vnn -> arg0 把 arg2 verb arg1</c>.
/// </summary>
/// <param name="Structure">The name of the structure, from <see cref="StructureDetector.Names"/>.</param>
/// <param name="Elements">In target order. Each is one of the <see cref="Roles"/>, or a target word to insert.</param>
internal sealed record StructureRule(string Structure, string[] Elements)
{
    /// <summary>Divides an element into alternative words, among which the language model chooses.</summary>
    public const char Bar = '|';
}
