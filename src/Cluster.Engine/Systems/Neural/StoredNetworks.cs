using Cluster.Engine.PartFiles;
using Cluster.Engine.Systems.Neural.Networks;

namespace Cluster.Engine.Systems.Neural;

/// <summary>
/// The mapped part that holds the neural system's networks. Its first section has a <see cref="NetworkLayout"/> for
/// each side that is produced. Two sections for each side follow, with the starts and the entries of its
/// <see cref="Shortlists"/>. Last comes a section of weights for each <see cref="NetworkRole"/>.
/// </summary>
internal sealed class StoredNetworks(string path) : IDisposable
{
    private const int Sides = 2;
    private const int SectionsPerShortlists = 2;
    private const int LayoutsSection = 0;
    private const int FirstShortlistsSection = 1;
    private const int FirstWeightsSection = FirstShortlistsSection + (Sides * SectionsPerShortlists);

    private static readonly PartFormat Format = new(
        "networks",
        Version: 1,
        FirstWeightsSection + NetworkRole.All.Count
    );

    private readonly MappedPart _part = new(path, Format);

    /// <summary>Writes the part.</summary>
    /// <param name="path">The file.</param>
    /// <param name="layouts">By <see cref="NetworkRole.SideIndex"/>.</param>
    /// <param name="shortlists">By <see cref="NetworkRole.SideIndex"/> too.</param>
    /// <param name="weights">By <see cref="NetworkRole.Index"/>.</param>
    public static void Write(string path, NetworkLayout[] layouts, Shortlists[] shortlists, float[][] weights)
    {
        using var part = new PartWriter(path, Format);
        part.WriteSection<NetworkLayout>(layouts);
        foreach (Shortlists side in shortlists)
        {
            part.WriteSection<int>(side.Starts);
            part.WriteSection<ShortlistEntry>(side.Entries);
        }

        foreach (float[] network in weights)
        {
            part.WriteSection<float>(network);
        }
    }

    /// <summary>A network for one thread. It points into the part, so it is valid until this is disposed.</summary>
    public unsafe Network NewNetwork(NetworkRole role)
    {
        NetworkLayout layout = _part.Section<NetworkLayout>(LayoutsSection)[role.SideIndex];
        int startsSection = FirstShortlistsSection + (role.SideIndex * SectionsPerShortlists);
        int* starts = _part.Pointer<int>(startsSection);
        ShortlistEntry* entries = _part.Pointer<ShortlistEntry>(startsSection + 1);
        float* weights = _part.Pointer<float>(FirstWeightsSection + role.Index);
        return new Network(layout, weights, new ShortlistView(starts, entries));
    }

    public void Dispose() => _part.Dispose();
}
