using System.Globalization;
using Cluster.Engine.Models;
using Cluster.Engine.Text;

namespace Cluster.Engine.Learning.Analysis;

/// <summary>
/// Analyses lines of a user's text with the <see cref="Analyser"/> of one side of a model, and writes them as CoNLL-U.
/// The analyser sees the model's tokens, but the output shows the words as they were typed. It is thread-safe.
/// </summary>
internal sealed class LineAnalyser : IDisposable
{
    private const string SourceSide = "source";
    private const string TargetSide = "target";

    private readonly Analyser _analyser;
    private readonly CaseModel? _cases;
    private readonly TextCodec _codec;

    /// <param name="folder">The model's folder.</param>
    /// <param name="side">
    /// <c>source</c> or <c>target</c>. Null means the source, unless only the target has an analyser.
    /// </param>
    public LineAnalyser(string folder, string? side)
    {
        ModelManifest manifest = ModelManifest.Read(folder);
        bool isTarget = (side ?? DefaultSide(manifest)) == TargetSide;
        string language = isTarget ? manifest.To : manifest.From;
        ModelPart analyser = FindPart(manifest, isTarget ? PartNames.TargetAnalyser : PartNames.SourceAnalyser)
            ?? throw NoAnalyser(folder, isTarget ? TargetSide : SourceSide, language);
        _analyser = Analyser.Open(VerifiedPath(folder, analyser));

        // Only source text is true-cased.
        if (!isTarget && FindPart(manifest, PartNames.SourceCase) is { } cases)
        {
            _cases = CaseModel.Open(VerifiedPath(folder, cases));
        }

        _codec = new TextCodec(language, language, manifest.Tokenized, _cases);
    }

    public bool HasParser => _analyser.HasParser;

    /// <summary>The CoNLL-U of consecutive lines. Each sentence's id is made from the number of its line.</summary>
    /// <param name="firstIndex">The index of the first line in the whole text, from 0.</param>
    /// <param name="lines">The lines.</param>
    /// <param name="tokenized">Whether each line is one sentence, with spaces between its words.</param>
    public string Render(long firstIndex, IReadOnlyList<string> lines, bool tokenized)
    {
        var output = new ConlluWriter();
        foreach ((int index, string line) in lines.Index())
        {
            string id = (firstIndex + index + 1).ToString(CultureInfo.InvariantCulture);
            if (tokenized)
            {
                WriteTokenizedLine(output, id, line);
            }
            else
            {
                WriteRawLine(output, id, _codec.Prepare(line));
            }
        }

        return output.ToString();
    }

    public void Dispose()
    {
        _analyser.Dispose();
        _cases?.Dispose();
    }

    private static string DefaultSide(ModelManifest manifest)
    {
        bool hasSource = FindPart(manifest, PartNames.SourceAnalyser) is not null;
        bool hasTarget = FindPart(manifest, PartNames.TargetAnalyser) is not null;
        return hasTarget && !hasSource ? TargetSide : SourceSide;
    }

    private static ModelPart? FindPart(ModelManifest manifest, string name) =>
        manifest.Parts.FirstOrDefault(part => part.Name == name);

    private static string VerifiedPath(string folder, ModelPart part)
    {
        string path = Path.Combine(folder, part.Name);
        part.Verify(path);
        return path;
    }

    private static MtcException NoAnalyser(string folder, string side, string language) =>
        new(audience =>
        {
            string option = audience.SystemOption($"{side}-treebank");
            string remedy = audience.Choose(commandLine: $"{option} FILE", library: option);
            return $"The model {folder} has no analyser for its {side} language, {language}. Train it with {remedy}.";
        });

    /// <summary>How a word was typed. Its tokens are counted from <paramref name="firstToken"/> of the line.</summary>
    private static ConlluWriter.TypedWord AsTyped(Word word, PreparedLine line, string text, int firstToken)
    {
        int nextToken = firstToken + word.End;
        int start = line.Tokens[firstToken + word.Start].Start;
        int end = line.Tokens[nextToken - 1].End;
        bool spaceAfter = nextToken == line.Tokens.Count || line.Tokens[nextToken].Start > end;
        return new ConlluWriter.TypedWord(word, text[start..end], spaceAfter);
    }

    private void WriteTokenizedLine(ConlluWriter output, string id, string line)
    {
        string[] forms = ConlluWriter.WithoutBreaks(line).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (forms.Length == 0)
        {
            return;
        }

        Word[] words = _analyser.ParseWords(Array.ConvertAll(forms, Characters.Compose));
        output.WriteSentence(
            id,
            string.Join(' ', forms),
            words.Zip(forms, (word, form) => new ConlluWriter.TypedWord(word, form, SpaceAfter: true))
        );
    }

    /// <summary>Writes each sentence of a line. If there are several, their ids are such as 7-1 and 7-2.</summary>
    private void WriteRawLine(ConlluWriter output, string lineId, PreparedLine line)
    {
        string text = ConlluWriter.WithoutBreaks(line.Text);
        int firstToken = 0;
        for (int segment = 0; segment < line.Segments.Count; segment++)
        {
            string[] tokens = line.Segments[segment];
            Word[] words = _analyser.Parse(tokens);
            string id = line.Segments.Count == 1 ? lineId : $"{lineId}-{segment + 1}";
            int start = line.Tokens[firstToken].Start;
            int end = line.Tokens[firstToken + tokens.Length - 1].End;
            ConlluWriter.TypedWord[] typed = Array.ConvertAll(words, word => AsTyped(word, line, text, firstToken));
            output.WriteSentence(id, text[start..end], typed);
            firstToken += tokens.Length;
        }
    }
}
