namespace Cluster.Engine.Learning.Analysis.Training;

/// <summary>Which parts of a sentence's analysis can be trusted, and so which stages learn from it.</summary>
[Flags]
internal enum Annotations
{
    None = 0,

    /// <summary>Universal tags, for the main tagger.</summary>
    Tags = 1,

    /// <summary>Fine tags of the set that the main tagger learns.</summary>
    FineTags = 2,

    /// <summary>The tags of a CoNLL-2000 file that came beside CoNLL-U ones, for the Penn tagger.</summary>
    PennTags = 4,

    /// <summary>Morphological features.</summary>
    Features = 8,
    Lemmas = 16,
    Chunks = 32,

    /// <summary>Heads and relations.</summary>
    Trees = 64,
}
