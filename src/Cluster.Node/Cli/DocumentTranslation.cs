using System.Text;
using System.Text.Json;
using Cluster.Engine;
using Cluster.Engine.Documents;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Node.Cli;

/// <summary>Translates a document, or a folder of them. Their passages go through one ordinary run of lines, whose alignments place the tags.</summary>
internal sealed class DocumentTranslation(Direction languages, string? encoding, WorkContext work)
{
    /// <summary>Translates lines into the file at a path, one JSON object for each.</summary>
    public delegate void LineTranslator(LineReader lines, string path);

    public static bool Takes(string? input) =>
        input is not null && (Directory.Exists(input) || DocumentFormats.IsDocument(input));

    public static TranslationSettings Settings(TranslationSettings given) =>
        given is { Nbest: 0, Format: OutputFormat.Text, Brackets: not Bracketing.Given }
            ? given with
            {
                Format = OutputFormat.Jsonl,
            }
            : throw new UsageException(
                "A document keeps its own format, so --nbest, --format and --brackets given do not apply. Leave them out, or pipe its text in."
            );

    /// <summary>With no <paramref name="output"/>, one document goes to standard output.</summary>
    public void Run(string input, string? output, LineTranslator translate)
    {
        (string From, string? To)[] files = Directory.Exists(input) ? Plan(input, output) : [(input, output)];

        // All are read first, so that a bad one is reported before any work is done or any file is written.
        IDocument[] documents = Array.ConvertAll(files, file =>
            DocumentFormats.Read(file.From, TextFile.Load(file.From), encoding, languages)
        );
        string[] lines = DocumentFormats.LinesOf(documents);
        string full = Path.TrimEndingDirectorySeparator(
            Path.GetFullPath(output ?? Path.Combine(Path.GetTempPath(), $"mtc-{Guid.NewGuid():N}"))
        );
        string results = Path.Combine(Path.GetDirectoryName(full)!, $".{Path.GetFileName(full)}.lines");
        using (
            LineReader reader = LineReader.Open(
                new MemoryStream(Encoding.UTF8.GetBytes(string.Concat(lines.Select(line => line + "\n")))),
                input,
                "utf-8",
                work.Note
            )
        )
        {
            translate(reader, results);
        }

        Dictionary<string, Translation> translations = lines.Zip(File.ReadLines(results).Select(Parse)).ToDictionary();
        File.Delete(results);
        foreach (((_, string? path), IDocument document) in files.Zip(documents))
        {
            byte[] bytes = DocumentFormats.Write(document, translations, languages);
            if (path is null)
            {
                using Stream standard = Console.OpenStandardOutput();
                standard.Write(bytes);
                continue;
            }

            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            AtomicFile.Write(path, bytes);
        }
    }

    private static Translation Parse(string line)
    {
        var json = JsonElement.Parse(line);
        return new Translation(
            json.GetProperty("translation").GetString()!,
            [
                .. json.GetProperty("alignment")
                    .EnumerateArray()
                    .Select(link => new WordLink(link[0].GetInt32(), link[1].GetInt32())),
            ]
        );
    }

    private (string, string?)[] Plan(string folder, string? output)
    {
        static string Inside(string path) =>
            Path.TrimEndingDirectorySeparator(ModelOptions.Resolve(path)) + Path.DirectorySeparatorChar;
        if (
            output is null
            || File.Exists(output)
            || Inside(output).StartsWith(Inside(folder), StringComparison.Ordinal)
            || Inside(folder).StartsWith(Inside(output), StringComparison.Ordinal)
        )
        {
            throw new UsageException($"{folder} is a folder, so --output must name another folder, outside it.");
        }

        ILookup<bool, string> files = CorpusFiles
            .FilesIn(folder)
            .ToLookup(file => DocumentFormats.Extensions.Contains(DocumentFormats.ExtensionOf(file)));
        if (files[false].Any())
        {
            work.Note(
                $"Leaving out {files[false].Count()} of the files, such as {files[false].First()}, which are of no format that mtc translates."
            );
        }

        return files[true].Any()
            ?
            [
                .. files[true]
                    .Select(file =>
                        (
                            file,
                            (string?)
                                Path.Combine(
                                    output,
                                    Path.GetRelativePath(
                                        folder,
                                        file.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? file[..^3] : file
                                    )
                                )
                        )
                    ),
            ]
            : throw new MtcException(
                $"{folder} has no document. mtc translates {string.Join(", ", DocumentFormats.Extensions)}."
            );
    }
}
