namespace Cluster.Engine.Search.Forests;

/// <summary>
/// A node of a <see cref="Forest"/>: all the ways to translate one run of source tokens as one kind of thing, such as a
/// noun phrase.
/// </summary>
internal struct ForestNode
{
    /// <summary>The first source token. Target words with no source have an empty run, from 0 to 0.</summary>
    public int Start;

    /// <summary>The source token after the last.</summary>
    public int End;

    /// <summary>The first of the edges that make it, which <see cref="ForestEdge.Next"/> links into a list.</summary>
    public int FirstEdge;

    /// <summary>The top edge of its best derivation.</summary>
    public int BestEdge;

    /// <summary>
    /// The Viterbi inside score: that of its best derivation, in which the language model sees each leaf alone.
    /// </summary>
    public float Inside;

    /// <summary>Whether it translates any source token, which inserted words do not.</summary>
    public readonly bool HasSource => End > Start;
}
