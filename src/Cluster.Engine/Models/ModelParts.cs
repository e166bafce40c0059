namespace Cluster.Engine.Models;

/// <summary>Where a system finds the parts of an open model.</summary>
/// <param name="manifest">The list of parts.</param>
/// <param name="pathOf">The checked file of a part.</param>
/// <param name="fetchSlices">For a partitioned model, sends a request to all the partitions of the named part.</param>
internal sealed class ModelParts(
    ModelManifest manifest,
    Func<ModelPart, string> pathOf,
    Func<string, byte[], byte[][]>? fetchSlices = null
)
{
    public ModelManifest Manifest => manifest;

    public Func<string, byte[], byte[][]>? FetchSlices => fetchSlices;

    public bool Has(string name) => manifest.Find(name) is not null;

    public string PathOf(string name) =>
        pathOf(
            manifest.Find(name)
                ?? throw new MtcException($"{ModelManifest.FileName} does not list the part {name}. Retrain the model.")
        );
}
