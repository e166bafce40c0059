namespace Cluster.Engine.Training.Import;

/// <summary>
/// One line of a Moses configuration's <c>[feature]</c> section, such as <c>KENLM name=LM0 path=lm</c>.
/// </summary>
/// <param name="Type">Its first word, which says what kind of feature it is.</param>
/// <param name="Name">The name under which the <c>[weight]</c> section lists its weights.</param>
/// <param name="Settings">Its other words, each of the form key=value.</param>
/// <param name="Line">Its line number, for errors.</param>
internal sealed record MosesFeature(string Type, string Name, IReadOnlyDictionary<string, string> Settings, long Line);
