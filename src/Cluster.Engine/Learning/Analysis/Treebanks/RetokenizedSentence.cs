namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>A treebank's sentence as a model would see it.</summary>
/// <param name="Words">The right analysis, in words that each cover one or more of the tokens.</param>
/// <param name="Tokens">What mtc's tokeniser makes of the sentence's text.</param>
internal sealed record RetokenizedSentence(Word[] Words, string[] Tokens);
