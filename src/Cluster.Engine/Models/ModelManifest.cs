using Cluster.Engine.PartFiles;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Models;

/// <summary>
/// Everything about a model but its bulk: languages, systems with their weights, and the list of parts.
/// </summary>
internal sealed record ModelManifest(
    string From,
    string To,
    bool Tokenized,
    IReadOnlyList<SystemSettings> Systems,
    IReadOnlyList<ModelPart> Parts
)
{
    public const string FileName = "model.json";

    /// <summary>A hash that changes with any part, weight or setting.</summary>
    public string Version => Checksum.Of(ToBytes());

    /// <summary>The parts that <c>learn</c> made.</summary>
    public IEnumerable<ModelPart> Learned => Parts.Where(part => LearnedParts.IsLearned(part.Name));

    /// <summary>
    /// Reads a folder's manifest and lets <paramref name="open"/> read the parts that it lists. If that fails because a
    /// change replaced them in between, it starts again with the new manifest.
    /// </summary>
    public static T Use<T>(string folder, Func<ModelManifest, T> open)
    {
        while (true)
        {
            ModelManifest manifest = Read(folder);
            try
            {
                return open(manifest);
            }
            catch (Exception e) when (e is MtcException or FileNotFoundException)
            {
                if (Read(folder).Version == manifest.Version)
                {
                    throw;
                }
            }
        }
    }

    /// <summary>Reads the manifest of a model folder. The parts are not checked.</summary>
    public static ModelManifest Read(string folder)
    {
        string path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
        {
            throw NoModel(folder, path);
        }

        return Parse(File.ReadAllBytes(path), path);
    }

    /// <summary>Reads the bytes of <see cref="ToBytes"/>. Errors call them <paramref name="name"/>.</summary>
    public static ModelManifest Parse(ReadOnlyMemory<byte> bytes, string name) => ManifestJson.Parse(bytes, name);

    public byte[] ToBytes() => ManifestJson.Write(this);

    public void Write(string folder) => AtomicFile.Write(Path.Combine(folder, FileName), ToBytes());

    /// <summary>The named system, or with no name the one that scored best on the dev set.</summary>
    public SystemSettings System(string? name)
    {
        if (name is null)
        {
            return Systems.MaxBy(system => system.Dev?.Score ?? 0) ?? throw OnlyAnalyses();
        }

        if (Systems.FirstOrDefault(system => system.Name == name) is { } named)
        {
            return named;
        }

        string names = string.Join(", ", Systems.Select(system => system.Name));
        throw new MtcException($"This model has no system '{name}'. It has: {names}.");
    }

    /// <summary>The part with a name of <see cref="PartNames"/> or of <see cref="LearnedParts"/>, or null.</summary>
    public ModelPart? Find(string name) => Parts.FirstOrDefault(part => LearnedParts.RoleOf(part.Name) == name);

    /// <summary>This manifest with other learned parts in place of its own.</summary>
    public ModelManifest WithLearned(IEnumerable<ModelPart> learned) =>
        this with
        {
            Parts = [.. Parts.Except(Learned), .. learned.OrderBy(part => part.Name, StringComparer.Ordinal)],
        };

    /// <summary>Whether the two differ at most in what they have learned.</summary>
    public bool HasSameTraining(ModelManifest other) => WithLearned([]).Version == other.WithLearned([]).Version;

    /// <summary>The partitions that a part is spread over, or none if it is whole.</summary>
    public ModelPart[] PartitionsOf(string name) =>
        [
            .. Parts.Where(part =>
                PartNames.IsPartition(part.Name) && part.Name.StartsWith(name + ".", StringComparison.Ordinal)
            ),
        ];

    /// <summary>This manifest with new settings for the system of that name.</summary>
    public ModelManifest With(SystemSettings settings) =>
        this with
        {
            Systems = [.. Systems.Select(system => system.Name == settings.Name ? settings : system)],
        };

    private static MtcException NoModel(string folder, string manifestPath)
    {
        string problem = Directory.Exists(folder)
            ? $"{manifestPath} is missing, so {folder} is not a model. Make one"
            : $"There is no model folder {folder}. Check the path, or make one";
        return new MtcException(audience =>
            $"{problem} {audience.Choose(commandLine: "with `mtc train`", library: "by training")}."
        );
    }

    private static MtcException OnlyAnalyses() =>
        new(audience =>
            $"This model can only analyse{audience.Choose(commandLine: ", with `mtc parse`", library: "")}. "
            + "Train one on parallel text to translate."
        );
}
