using Cluster.Engine.Models;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Common.Channel;

namespace Cluster.Engine.Systems.Itg;

/// <summary>
/// The stochastic bracketing channel (Wu, 1996), which is the simplest inversion transduction grammar. It translates
/// words and phrases by a lexicon, and may put them in any order that nested straight and inverted joins can give. It
/// knows no categories, so the language model chooses the order.
/// </summary>
internal sealed class ItgSystem(SystemSettings settings, ModelParts parts) : ITranslationSystem
{
    public const string Name = "itg";

    private readonly ChannelParts _parts = new(settings, parts);

    public ISearcher NewSearcher() => _parts.WithSlicesIfPartitioned(new ItgSearcher(_parts, new EntryStore(_parts)));

    public void Dispose() => _parts.Dispose();
}
