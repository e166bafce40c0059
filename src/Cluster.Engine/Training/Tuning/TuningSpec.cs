using Cluster.Engine.Work.Plans;

namespace Cluster.Engine.Training.Tuning;

/// <summary>Everything but the model that decides the result of a tuning run.</summary>
/// <param name="Sources">The dev set's lines.</param>
/// <param name="References">Their reference translations, by file and then by line.</param>
/// <param name="System">The system to tune, or null for the model's default.</param>
/// <param name="Optimizer">One of <see cref="Optimizers"/>.</param>
/// <param name="Metric">One of <see cref="Metrics"/>.</param>
/// <param name="Seed">Seeds the optimiser's restarts, directions and shuffles.</param>
internal sealed record TuningSpec(
    IReadOnlyList<string> Sources,
    IReadOnlyList<IReadOnlyList<string>> References,
    string? System,
    string Optimizer,
    string Metric,
    int Seed
)
{
    public const string Mira = "mira";
    public const string Mert = "mert";

    /// <summary>The default is first.</summary>
    public static IReadOnlyList<string> Optimizers { get; } = [Mira, Mert];

    /// <summary>The default is first.</summary>
    public static IReadOnlyList<string> Metrics { get; } = ["bleu", "nist", "chrf"];

    /// <summary>Reads what <see cref="ToBytes"/> wrote. The bytes may come from a client, so it checks them.</summary>
    public static TuningSpec Parse(byte[] bytes) => TuningBytes.Format.Read(bytes, ReadFields);

    /// <summary>The request of a tuning job. Its hash is part of the job's id and of a checkpoint's name.</summary>
    public byte[] ToBytes() => TuningBytes.Format.Write(WriteFields);

    private static TuningSpec ReadFields(BinaryReader reader)
    {
        string[] sources = ReadLines(reader);
        string[][] references = reader.ReadArray(() => ReadLines(reader));
        string system = reader.ReadString();
        string optimizer = reader.ReadString();
        string metric = reader.ReadString();
        int seed = reader.ReadInt32();

        bool hasDevSet = sources.Length > 0 && references.Length > 0;
        bool isParallel = references.All(lines => lines.Length == sources.Length);
        bool hasKnownOptions = Optimizers.Contains(optimizer) && Metrics.Contains(metric);
        if (!hasDevSet || !isParallel || !hasKnownOptions)
        {
            throw new FormatException("The dev set or the options are not valid.");
        }

        return new TuningSpec(sources, references, system.Length > 0 ? system : null, optimizer, metric, seed);
    }

    private static string[] ReadLines(BinaryReader reader) => reader.ReadArray(reader.ReadString);

    private static void WriteLines(BinaryWriter writer, IReadOnlyList<string> lines)
    {
        writer.Write(lines.Count);
        foreach (string line in lines)
        {
            writer.Write(line);
        }
    }

    private void WriteFields(BinaryWriter writer)
    {
        WriteLines(writer, Sources);
        writer.Write(References.Count);
        foreach (IReadOnlyList<string> reference in References)
        {
            WriteLines(writer, reference);
        }

        writer.Write(System ?? "");
        writer.Write(Optimizer);
        writer.Write(Metric);
        writer.Write(Seed);
    }
}
