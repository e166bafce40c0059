using Cluster.Engine.Primitives;
using Cluster.Engine.Text;

namespace Cluster.Engine.Documents;

/// <summary>
/// The translation of a passage's text, and the links between the words of the two. The links number words as
/// <see cref="WordNumbers"/> does.
/// </summary>
internal sealed record PassageTranslation(string Text, IReadOnlyList<WordLink> Links);
