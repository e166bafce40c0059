namespace Cluster.Engine.Library;

/// <summary>
/// Where the systems <c>stack</c> and <c>model4</c> get brackets from. The words in a pair of brackets are translated
/// as a unit, which makes search faster and keeps them together.
/// </summary>
public enum BracketMode
{
    /// <summary>There are no brackets.</summary>
    None = 0,

    /// <summary>Noun and verb phrases are bracketed. The model must have been trained with a source treebank.</summary>
    Auto = 1,

    /// <summary>
    /// <c>[</c> and <c>]</c> standing alone in the text are brackets, and <c>\[</c> is the plain character.
    /// </summary>
    Given = 2,
}
