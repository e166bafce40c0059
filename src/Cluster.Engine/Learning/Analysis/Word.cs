namespace Cluster.Engine.Learning.Analysis;

/// <summary>
/// A word of an analysed sentence, from a treebank or from an <see cref="Analyser"/>. A word is one or more tokens, and
/// the words of a sentence cover its tokens in order, without gaps or overlaps.
/// </summary>
/// <param name="Form">Its tokens, joined.</param>
/// <param name="Start">Its first token.</param>
/// <param name="End">The token after its last.</param>
/// <param name="Lemma">Its dictionary form, or the form itself where that is not known.</param>
/// <param name="Tag">Its universal part of speech, such as NOUN.</param>
/// <param name="FineTag">The treebank's own tag, such as NNS, or <see cref="None"/>.</param>
/// <param name="Features">Its morphology, such as <c>Case=Dat|Number=Plur</c>, or <see cref="None"/>.</param>
/// <param name="Head">The index of the word that it depends on, or <see cref="NoHead"/>.</param>
/// <param name="Relation">Such as nsubj or root, or <see cref="None"/> in a sentence with no tree.</param>
/// <param name="Chunk">Its place in a flat phrase, such as B-NP, I-NP or O (see <see cref="ChunkLabels"/>).</param>
internal sealed record Word(
    string Form,
    int Start,
    int End,
    string Lemma,
    string Tag,
    string FineTag,
    string Features,
    int Head,
    string Relation,
    string Chunk
)
{
    /// <summary>The value of a field that is empty or not known, as in CoNLL-U.</summary>
    public const string None = "_";

    /// <summary>The head of the root, and of every word in a sentence with no tree.</summary>
    public const int NoHead = -1;

    /// <summary>The relation of the root.</summary>
    public const string Root = "root";

    /// <summary>The chunk label of a word in no chunk.</summary>
    public const string Outside = "O";

    /// <summary>The relation without its subtype: nmod for nmod:poss.</summary>
    public string BaseRelation
    {
        get
        {
            int colon = Relation.IndexOf(':');
            return colon > 0 ? Relation[..colon] : Relation;
        }
    }
}
