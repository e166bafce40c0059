namespace Cluster.Engine.Systems.Chunk;

/// <summary>
/// The parts of a predicate-argument <see cref="Structure"/>. Users write these names in their rules, and the patterns
/// of <see cref="StructureDetector"/> name their groups by them.
/// </summary>
internal static class Roles
{
    public const string Subject = "arg0";
    public const string FirstObject = "arg1";
    public const string SecondObject = "arg2";
    public const string Verb = "verb";

    /// <summary>A preposition, or the particle of a verb that has no object.</summary>
    public const string Preposition = "prep";

    public const string Adjective = "adjective";
    public const string Adverb = "adverb";

    /// <summary>Whether an element of a rule names a role. Any other element is a target word.</summary>
    public static bool IsRole(string element) =>
        element is Subject or FirstObject or SecondObject or Verb or Preposition or Adjective or Adverb;
}
