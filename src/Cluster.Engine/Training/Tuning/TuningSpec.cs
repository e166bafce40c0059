namespace Cluster.Engine.Training.Tuning;

/// <summary>Everything but the model that decides the result of a tuning run.</summary>
/// <param name="Sources">The dev set's lines.</param>
/// <param name="References">By file, then by line.</param>
/// <param name="System">Null for the model's default.</param>
/// <param name="Optimizer">One of <see cref="Optimizers"/>.</param>
/// <param name="Metric">One of <see cref="Metrics"/>.</param>
/// <param name="Seed">Seeds the restarts, directions and shuffles.</param>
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

    public static TuningSpec Parse(byte[] bytes) => TuningBytes.Read(bytes, reader =>
        {
            string[] sources = ReadLines(reader);
            var spec = new TuningSpec(
                sources,
                [.. Enumerable.Range(0, reader.ReadLength()).Select(_ => ReadLines(reader))],
                reader.ReadString() is { Length: > 0 } system ? system : null,
                reader.ReadString(),
                reader.ReadString(),
                reader.ReadInt32()
            );
            return
                sources.Length > 0
                && spec.References.Count > 0
                && spec.References.All(lines => lines.Count == sources.Length)
                && Optimizers.Contains(spec.Optimizer)
                && Metrics.Contains(spec.Metric)
                ? spec
                : throw new FormatException("The dev set or the options are not valid.");
        });

    public byte[] ToBytes() =>
        TuningBytes.Write(writer =>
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
        });

    private static string[] ReadLines(BinaryReader reader) =>
        [.. Enumerable.Range(0, reader.ReadLength()).Select(_ => reader.ReadString())];

    private static void WriteLines(BinaryWriter writer, IReadOnlyList<string> lines)
    {
        writer.Write(lines.Count);
        foreach (string line in lines)
        {
            writer.Write(line);
        }
    }
}
