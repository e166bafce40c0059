namespace Cluster.Engine.Learning.Analysis.Lemmas;

/// <summary>A word of the treebank from which the lemmatiser and the inflector learn.</summary>
/// <param name="Form">The word in its normalised spelling.</param>
/// <param name="Lemma">Its lemma, spelt likewise.</param>
/// <param name="Tag">Its universal tag.</param>
/// <param name="Bundle">Its <see cref="FeatureBundle"/>, or null if its file cannot be trusted to give one.</param>
internal readonly record struct LemmatisedWord(string Form, string Lemma, string Tag, string? Bundle);
