namespace Cluster.Engine.Systems;

/// <summary>The kinds of material that a user can give to training.</summary>
[Flags]
internal enum Materials
{
    None = 0,
    Corpus = 1,
    Lexicon = 2,
    Grammar = 4,
    SourceTreebank = 8,
    TargetTreebank = 16,
    Patterns = 32,
    CategoryFilter = 64,
    Structures = 128,
    SourceText = 256,
    HybridRule = 512,
}
