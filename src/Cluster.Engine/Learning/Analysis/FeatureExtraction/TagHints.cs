namespace Cluster.Engine.Learning.Analysis.FeatureExtraction;

/// <summary>
/// A word's <em>tag hint</em> sums up in one number which tags it had in the treebank. Words with the same hint, or
/// ambiguity class, share their features, so a rare word that can be a noun or a verb is tagged like the common ones.
/// The low bits stand for the word's commonest tag, and the bits above them for the set of all its tags.
/// </summary>
internal static class TagHints
{
    /// <summary>The hint of a word that the treebank lacks. No other word's low bits are all 0.</summary>
    public const uint Unknown = 0;

    private const int CommonestTagBits = 12;
    private const uint CommonestTagMask = (1 << CommonestTagBits) - 1;

    /// <summary>A hint has 28 bits, so that it fits in a slot of the analyser's lexicon.</summary>
    private const uint HintMask = (1 << 28) - 1;

    /// <summary>A tag that a word has less often than once in this many uses is left out of its set.</summary>
    private const int RareTagRatio = 30;

    /// <summary>The part of a hint that stands for the word's commonest tag.</summary>
    public static uint CommonestTag(uint hint) => hint & CommonestTagMask;

    /// <summary>The number by which <see cref="Encode"/> knows a universal tag with a fine one.</summary>
    public static uint HashOf(string tag, string fineTag) => FeatureHash.Of(tag) + (3 * FeatureHash.Of(fineTag));

    /// <summary>The hint of a word that had each of these tags so many times. Ties go to the earlier tag.</summary>
    public static uint Encode(KeyValuePair<uint, int>[] countsByTag)
    {
        if (countsByTag.Length == 0)
        {
            return Unknown;
        }

        int total = countsByTag.Sum(tag => tag.Value);
        uint commonestTag = countsByTag.MaxBy(tag => tag.Value).Key;

        // A sum of hashes does not depend on their order, so it stands for the set.
        uint tagSet = 0;
        foreach ((uint tag, int count) in countsByTag)
        {
            if (count * RareTagRatio >= total)
            {
                tagSet += tag;
            }
        }

        uint lowBits = (commonestTag % CommonestTagMask) + 1;
        return ((tagSet << CommonestTagBits) | lowBits) & HintMask;
    }
}
