using System.Globalization;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;

namespace Cluster.Engine.Training.Import;

/// <summary>A line of a Moses configuration's <c>[feature]</c> section: a type, and settings of the form key=value.</summary>
internal sealed record MosesFeature(string Type, string Name, IReadOnlyDictionary<string, string> Settings, long Line);

/// <summary>The sections of a Moses configuration file, with the line of everything in them.</summary>
internal sealed class MosesIni
{
    private readonly Dictionary<string, List<(string Text, long Line)>> _sections = [];

    public MosesIni(string path, Action<string> note)
    {
        Path = path;
        using LineReader lines = LineReader.Open(path, null, note);
        List<(string, long)>? section = null;
        while (lines.ReadLine()?.Trim() is { } line)
        {
            if (line is ['[', .. var name, ']'])
            {
                section = _sections.TryGetValue(name, out List<(string, long)>? earlier)
                    ? earlier
                    : _sections[name] = [];
            }
            else if (line is not ("" or ['#', ..]))
            {
                (
                    section
                    ?? throw Error(
                        lines.LineNumber,
                        "expected a [section]. Give the moses.ini of a phrase-based model."
                    )
                ).Add((line, lines.LineNumber));
            }
        }
    }

    public string Path { get; }

    public IEnumerable<string> SectionNames => _sections.Keys;

    public IReadOnlyList<(string Text, long Line)> Section(string name) => _sections.GetValueOrDefault(name) ?? [];

    public MtcException Error(long line, string problem) => MtcException.At(Path, line, problem);

    public IEnumerable<MosesFeature> Features() =>
        Section("feature")
            .Select(entry =>
            {
                string[] fields = Words.Split(entry.Text);
                var settings = new Dictionary<string, string>();
                foreach (string field in fields.Skip(1))
                {
                    string[] parts = field.Split('=', 2);
                    settings[parts[0]] =
                        parts.Length == 2
                            ? parts[1]
                            : throw Error(entry.Line, $"'{field}' is not a setting. Write it as key=value.");
                }

                return new MosesFeature(
                    fields[0],
                    settings.GetValueOrDefault("name", fields[0] + "0"),
                    settings,
                    entry.Line
                );
            });

    /// <summary>A feature's weights, of which there must be <paramref name="count"/>. Null if it has no line.</summary>
    public double[]? Weights(MosesFeature feature, int count)
    {
        foreach ((string text, long line) in Section("weight"))
        {
            if (Words.Split(text) is [var name, .. var values] && name == feature.Name + "=")
            {
                return values.Length == count && values.All(value => Fields.TryParse(value, out _))
                    ? [.. values.Select(value => double.Parse(value, CultureInfo.InvariantCulture))]
                    : throw Error(
                        line,
                        $"{feature.Name} needs {count} {(count == 1 ? "number" : "numbers")} as its weights."
                    );
            }
        }

        return null;
    }

    /// <summary>The file that a feature names, which may be relative to the configuration and may have been gzipped since.</summary>
    public string FileOf(MosesFeature feature)
    {
        string named = feature.Settings.GetValueOrDefault("path")
            ?? throw Error(feature.Line, $"{feature.Type} has no path=. Add one.");
        string path = System.IO.Path.Combine(System.IO.Path.GetDirectoryName(Path) ?? "", named);
        return File.Exists(path) ? path
            : File.Exists(path + ".gz") ? path + ".gz"
            : throw Error(feature.Line, $"{path} does not exist. Mend the path.");
    }
}
