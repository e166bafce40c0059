using System.Text;
using System.Text.Json;
using Cluster.Engine.Documents;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Node.Cli;

/// <summary>
/// Does <c>mtc translate</c> for a document, or a folder of them. Their passages go through one ordinary run of lines,
/// here or as a job on a cluster, so a long document can be continued like any other input. That run writes JSON to a
/// scratch file, because the tags are put back by the word links in it.
/// </summary>
internal sealed class DocumentTranslation
{
    private readonly LineTranslationRun _run;
    private readonly string? _encoding;
    private readonly WorkContext _work;

    /// <exception cref="UsageException">The settings ask for something that a document cannot hold.</exception>
    public DocumentTranslation(LineTranslationRun run, string? encoding, WorkContext work)
    {
        if (run.Settings is not { Nbest: 0, Format: OutputFormat.Text, Brackets: not Bracketing.Given })
        {
            throw new UsageException(
                "A document keeps its own format, so --nbest, --format and --brackets given do not apply. "
                    + "Leave them out, or pipe its text in."
            );
        }

        _run = run with { Settings = run.Settings with { Format = OutputFormat.Jsonl } };
        _encoding = encoding;
        _work = work;
    }

    /// <summary>Whether an input is a folder or a document, rather than plain lines.</summary>
    public static bool Takes(string input) => Directory.Exists(input) || DocumentFormats.IsDocument(input);

    /// <summary>With no <paramref name="output"/>, a single document goes to standard output.</summary>
    public void Run(string input, string? output)
    {
        LanguagePair languages = _run.Model.ReadLanguages(_work);
        if (Directory.Exists(input))
        {
            UsageException.ThrowIfRefused(() => OutputPaths.CheckIsSeparateFolder(output, input));
        }

        var documents = DocumentBatch.Read(input, output, _encoding, languages, _work.Note);
        PassageTranslation[] translations = TranslatePassages(documents.Lines, input, output);
        if (documents.Write(translations) is { } unsaved)
        {
            using Stream standardOutput = Console.OpenStandardOutput();
            standardOutput.Write(unsaved);
        }
    }

    /// <summary>The name follows from the output's, so that a job that is run again finds its finished work.</summary>
    private static string ScratchFileFor(string? output)
    {
        string beside = output ?? Path.Combine(Path.GetTempPath(), $"mtc-{Guid.NewGuid():N}");
        string fullPath = Path.TrimEndingDirectorySeparator(Path.GetFullPath(beside));
        return Path.Combine(Path.GetDirectoryName(fullPath)!, $".{Path.GetFileName(fullPath)}.lines");
    }

    private static PassageTranslation ParseTranslation(string jsonLine)
    {
        var json = JsonElement.Parse(jsonLine);
        List<WordLink> links = [];
        foreach (JsonElement link in json.GetProperty("alignment").EnumerateArray())
        {
            links.Add(new WordLink(Source: link[0].GetInt32(), Target: link[1].GetInt32()));
        }

        return new PassageTranslation(json.GetProperty("translation").GetString()!, links);
    }

    private PassageTranslation[] TranslatePassages(string[] passages, string input, string? output)
    {
        string scratchFile = ScratchFileFor(output);
        byte[] text = Encoding.UTF8.GetBytes(string.Concat(passages.Select(passage => passage + "\n")));
        using (var lines = LineReader.Open(new MemoryStream(text), input, "utf-8", _work.Note))
        {
            if (_run.IsJob(output))
            {
                _run.AsJob(lines, scratchFile, _work);
            }
            else
            {
                _run.AsPipe(lines, () => new StreamWriter(scratchFile), ProgressDisplay.WithoutProgress(_work));
            }
        }

        PassageTranslation[] translations = [.. File.ReadLines(scratchFile).Select(ParseTranslation)];
        File.Delete(scratchFile);
        return translations;
    }
}
