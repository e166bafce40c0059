using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Grammatical.Grammars;

/// <summary>
/// A line of a user's grammar such as <c>NOUN => N | Loc</c>. It gives the target tags that an unknown word may have
/// when the source tagger gives it some tag.
/// </summary>
internal sealed record TagMapping(string SourceTag, string[] TargetTags, EntryLine Line);
