using Cluster.Engine;
using Cluster.Engine.Documents;
using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;
using Cluster.Messages;
using Google.Protobuf;

namespace Cluster.Node.Api;

/// <summary>
/// Translates short texts and documents while the caller waits. It makes no job and stores nothing: the lines go
/// straight to a worker, with the version of the model that its name stands for at that moment.
/// </summary>
internal sealed class QuickTranslator(IClusterApi cluster, Func<QuickRequest, Task<QuickAnswer>> askWorker)
{
    public const int MostCharacters = 20_000;
    public const int MostAlternatives = 10;
    public const int MostFileBytes = 16 << 20;

    /// <summary>Few enough that the answer fits in one message, and that other callers get their turn.</summary>
    private const int CharactersPerMessage = 4000;

    /// <summary>What a line counts beyond its characters, so that a message of empty lines is limited too.</summary>
    private const int LineOverhead = 20;

    /// <summary>Refuses a text that is too long to wait for.</summary>
    public static void CheckLength(int characters)
    {
        if (characters > MostCharacters)
        {
            throw new MtcException(
                $"The text has {characters} characters, and {MostCharacters} are translated at once. "
                    + "Send it in pieces, or as a job."
            );
        }
    }

    public async Task<QuickLine[]> TranslateLinesAsync(string model, IReadOnlyList<string> lines, int alternatives)
    {
        QuickRequest template = await NewRequestAsync(model, alternatives);
        return await SendAsync(template, lines);
    }

    /// <summary>Translates each line of a text, with its word links and its derivation.</summary>
    public async Task<Explanation[]> ExplainAsync(string model, ExplainRequest request)
    {
        CheckLength(request.Text.Length);
        QuickRequest template = await NewRequestAsync(model, request.Alternatives);
        template.WithSteps = true;
        if (request.System is not null)
        {
            template.System = request.System;
        }

        LanguagePair languages = LanguagesOf(template);
        string[] lines = Characters.Compose(request.Text).Split('\n');
        QuickLine[] results = await SendAsync(template, lines);
        return [.. lines.Zip(results, (line, result) => Explain(line, result, languages))];
    }

    /// <summary>Translates a document, whose format follows from its file name.</summary>
    public async Task<byte[]> TranslateDocumentAsync(
        string model,
        string fileName,
        byte[] content,
        string? encoding = null
    )
    {
        QuickRequest template = await NewRequestAsync(model, alternatives: 0);
        LanguagePair languages = LanguagesOf(template);
        IDocument document = DocumentFormats.Open(fileName, content, encoding, languages);
        string[] lines = DocumentFormats.LinesOf([document]);
        QuickLine[] results = await SendAsync(template, lines);
        Dictionary<string, PassageTranslation> translations = lines.Zip(results.Select(BestTranslation)).ToDictionary();
        return DocumentFormats.Write(document, translations, languages);
    }

    private static LanguagePair LanguagesOf(QuickRequest request)
    {
        var manifest = ModelManifest.Parse(request.Manifest.Memory, ModelManifest.FileName);
        return new LanguagePair(manifest.From, manifest.To, manifest.Tokenized);
    }

    /// <summary>On the wire, links are one flat list: a source word's place, then a target word's, and so on.</summary>
    private static IEnumerable<int[]> LinksOf(QuickLine result) => result.Links.Chunk(2);

    private static PassageTranslation BestTranslation(QuickLine result)
    {
        IEnumerable<WordLink> links = LinksOf(result).Select(link => new WordLink(link[0], link[1]));
        return new PassageTranslation(result.Translations[0], [.. links]);
    }

    private static Explanation Explain(string source, QuickLine result, LanguagePair languages)
    {
        string best = result.Translations[0];
        return new Explanation(
            best,
            result.System,
            Alternatives: [.. result.Translations.Skip(1)],
            SourceWords: SplitIntoWords(source, languages.SourceByCharacter),
            TargetWords: SplitIntoWords(best, languages.TargetByCharacter),
            Links: [.. LinksOf(result)],
            Steps: [.. result.Steps.Select(step => new StepInfo(step.Source, step.Target, step.Kind, step.Depth))]
        );
    }

    /// <summary>
    /// Cuts a text into the words that links refer to. No character is lost: spaces stay with the word before them, and
    /// leading spaces with the first word.
    /// </summary>
    private static string[] SplitIntoWords(string text, bool byCharacter)
    {
        int[] wordOfCharacter = WordNumbers.Of(text, byCharacter);
        IEnumerable<IGrouping<int, int>> positionsByWord = Enumerable
            .Range(0, text.Length)
            .GroupBy(position => Math.Max(0, wordOfCharacter[position]));
        return [.. positionsByWord.Select(positions => text[positions.First()..(positions.Last() + 1)])];
    }

    /// <summary>Fills a message with lines from <paramref name="first"/> on. It takes at least one.</summary>
    private static QuickRequest NextMessage(QuickRequest template, IReadOnlyList<string> lines, int first)
    {
        var message = new QuickRequest(template);
        int size = 0;
        for (int index = first; index < lines.Count; index++)
        {
            string line = lines[index];
            if (index > first && size + line.Length >= CharactersPerMessage)
            {
                break;
            }

            CheckLength(line.Length);
            message.Lines.Add(line);
            size += line.Length + LineOverhead;
        }

        return message;
    }

    /// <summary>A request that names the model's current version, and has no lines yet.</summary>
    private async Task<QuickRequest> NewRequestAsync(string model, int alternatives)
    {
        byte[] manifest = await cluster.GetManifestAsync(model);
        if (alternatives is < 0 or > MostAlternatives)
        {
            throw new MtcException($"alternatives must be a whole number from 0 to {MostAlternatives}.");
        }

        return new QuickRequest { Manifest = UnsafeByteOperations.UnsafeWrap(manifest), Alternatives = alternatives };
    }

    /// <summary>Sends the lines a few at a time, in copies of <paramref name="template"/>.</summary>
    private async Task<QuickLine[]> SendAsync(QuickRequest template, IReadOnlyList<string> lines)
    {
        List<QuickLine> results = [];
        while (results.Count < lines.Count)
        {
            QuickAnswer answer = await askWorker(NextMessage(template, lines, first: results.Count));
            results.AddRange(answer.Lines);
        }

        return [.. results];
    }
}
