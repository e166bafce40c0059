namespace Cluster.Engine.Translating;

internal enum OutputFormat
{
    Text,
    Jsonl,
    Moses,
}

/// <summary>How lines are translated and written.</summary>
/// <param name="System">Null for the one that scored best on the dev set.</param>
/// <param name="Beam">Null for the system's default.</param>
/// <param name="Nbest">How many distinct translations to list, or 0 for no list.</param>
/// <param name="Format">The form of the output.</param>
internal sealed record TranslationSettings(string? System = null, int? Beam = null, int Nbest = 0, OutputFormat Format = OutputFormat.Text)
{
    public const int MaxBeam = 100_000;
    public const int MaxNbest = 10_000;
}
