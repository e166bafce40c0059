using Cluster.Engine.Models;
using Cluster.Engine.Search;

namespace Cluster.Engine.Systems.Itg;

/// <summary>The stochastic bracketing channel: any order that straight and inverted joins can give.</summary>
internal sealed class ItgSystem(SystemSettings settings, ModelParts parts) : ITranslationSystem
{
    public const string Name = "itg";

    private readonly ChannelParts _parts = new(settings, parts);

    public ISearcher NewSearcher() => _parts.Serve(new ItgSearcher(_parts, new EntryStore(_parts)));

    public void Dispose() => _parts.Dispose();
}
