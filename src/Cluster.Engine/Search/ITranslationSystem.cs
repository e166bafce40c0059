namespace Cluster.Engine.Search;

/// <summary>
/// A way to turn a sentence into scored derivations, opened on the parts of one model. It is read-only once opened, so
/// threads share it.
/// </summary>
internal interface ITranslationSystem : IDisposable
{
    /// <summary>Makes a searcher, with its own scratch memory, for one thread.</summary>
    ISearcher NewSearcher();
}
