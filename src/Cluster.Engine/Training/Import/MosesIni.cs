using System.Globalization;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;

namespace Cluster.Engine.Training.Import;

/// <summary>A line of a configuration that is neither blank nor a comment, trimmed, with its number.</summary>
internal readonly record struct IniLine(string Text, long Number);

/// <summary>
/// Reads the syntax of a Moses configuration file: its sections, its features and their weights. What those mean is
/// left to <see cref="MosesModel"/>. Everything keeps its line number, so that errors can name it.
/// </summary>
internal sealed class MosesIni
{
    private readonly Dictionary<string, List<IniLine>> _sections = [];

    /// <param name="path">The file.</param>
    /// <param name="note">Receives warnings about its encoding.</param>
    public MosesIni(string path, Action<string> note)
    {
        FilePath = path;
        using LineReader lines = LineReader.Open(path, null, note);
        List<IniLine>? section = null;
        while (lines.ReadLine()?.Trim() is { } line)
        {
            if (line.Length == 0 || line.StartsWith('#'))
            {
                continue;
            }

            if (line is ['[', .. string name, ']'])
            {
                // A section that is named twice goes on where it left off.
                _sections.TryAdd(name, []);
                section = _sections[name];
            }
            else if (section is null)
            {
                throw Error(lines.LineNumber, "expected a [section]. Give the moses.ini of a phrase-based model.");
            }
            else
            {
                section.Add(new IniLine(line, lines.LineNumber));
            }
        }
    }

    public string FilePath { get; }

    public IEnumerable<string> SectionNames => _sections.Keys;

    /// <summary>A section's lines, of which a missing section has none.</summary>
    public IReadOnlyList<IniLine> Section(string name) => _sections.GetValueOrDefault(name) ?? [];

    public MtcException Error(long line, string problem) => MtcException.At(FilePath, line, problem);

    public IEnumerable<MosesFeature> Features() => Section("feature").Select(ParseFeature);

    /// <summary>
    /// A feature's weights, of which there must be <paramref name="count"/>, or null if it has no line.
    /// </summary>
    public double[]? Weights(MosesFeature feature, int count)
    {
        foreach (IniLine line in Section("weight"))
        {
            if (Words.Split(line.Text) is not [string label, .. string[] values] || label != feature.Name + "=")
            {
                continue;
            }

            bool areNumbers = values.All(value => Fields.TryParse(value, out _));
            if (values.Length != count || !areNumbers)
            {
                string noun = count == 1 ? "number" : "numbers";
                throw Error(line.Number, $"{feature.Name} needs {count} {noun} as its weights.");
            }

            return Array.ConvertAll(values, value => double.Parse(value, CultureInfo.InvariantCulture));
        }

        return null;
    }

    /// <summary>
    /// The file that a feature names. Its path may be relative to the configuration, and the file may have been gzipped
    /// since the configuration was written.
    /// </summary>
    public string FileOf(MosesFeature feature)
    {
        if (!feature.Settings.TryGetValue("path", out string? named))
        {
            throw Error(feature.Line, $"{feature.Type} has no path=. Add one.");
        }

        string path = Path.Combine(Path.GetDirectoryName(FilePath) ?? "", named);
        if (File.Exists(path))
        {
            return path;
        }

        string gzipped = path + ".gz";
        return File.Exists(gzipped) ? gzipped : throw Error(feature.Line, $"{path} does not exist. Mend the path.");
    }

    private MosesFeature ParseFeature(IniLine line)
    {
        string[] fields = Words.Split(line.Text);
        var settings = new Dictionary<string, string>();
        foreach (string field in fields.Skip(1))
        {
            if (field.Split('=', 2) is not [string key, string value])
            {
                throw Error(line.Number, $"'{field}' is not a setting. Write it as key=value.");
            }

            settings[key] = value;
        }

        // Moses numbers the unnamed features of each type from 0, and only one of each type can be imported.
        string type = fields[0];
        string name = settings.GetValueOrDefault("name", type + "0");
        return new MosesFeature(type, name, settings, line.Number);
    }
}
