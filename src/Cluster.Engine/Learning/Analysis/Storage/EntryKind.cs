namespace Cluster.Engine.Learning.Analysis.Storage;

/// <summary>What an entry of an <see cref="AnalyserLexicon"/> says. Stored analysers depend on the numbers.</summary>
internal enum EntryKind
{
    /// <summary>By its name, a setting of the corpus's spelling.</summary>
    Setting = 1,

    /// <summary>By the number of a labeller, the list of its labels.</summary>
    Labels = 2,

    /// <summary>By a word, its tag hint.</summary>
    TagHint = 3,

    /// <summary>By a word, its hint for the Penn tagger.</summary>
    PennTagHint = 4,

    /// <summary>By a word, the list of its universal tags, commonest first.</summary>
    TagsOfWord = 5,

    /// <summary>Present for each run of tokens that is one word in the treebank.</summary>
    MultiTokenWord = 6,

    /// <summary>By a label of the tagger, the list of the feature bundles that it allows.</summary>
    BundlesOfTagLabel = 7,

    /// <summary>The edit scripts that turn forms into lemmas.</summary>
    LemmaScript = 8,

    /// <summary>The edit scripts that turn lemmas into forms.</summary>
    FormScript = 9,

    /// <summary>By a universal tag, the list of its feature bundles, commonest first.</summary>
    Paradigm = 10,

    /// <summary>By a tag and a feature bundle, the list of bundles in which the inflector looks for a form.</summary>
    SimilarBundles = 11,

    /// <summary>Present for each lower-cased word or lemma of the treebank or of the corpus.</summary>
    KnownWord = 12,
}
