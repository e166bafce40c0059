using System.Globalization;
using System.Text;
using Cluster.Engine.Models;
using Cluster.Engine.Text;

namespace Cluster.Engine.Learning.Analysis;

/// <summary>Analyses lines of a user's text with one side of a model, and writes them as CoNLL-U. Thread-safe.</summary>
internal sealed class LineParser : IDisposable
{
    private readonly Analyser _analyser;
    private readonly CaseModel? _cases;
    private readonly TextCodec _codec;

    /// <summary>With no <paramref name="side"/>, the source, unless only the target has an analyser.</summary>
    public LineParser(string folder, string? side)
    {
        ModelManifest manifest = ModelManifest.Read(folder);
        bool target = side is null
            ? Find(PartNames.SourceAnalyser) is null && Find(PartNames.TargetAnalyser) is not null
            : side == "target";
        (side, string language) = target ? ("target", manifest.To) : ("source", manifest.From);
        _analyser = Analyser.Open(
            Verified(
                Find(target ? PartNames.TargetAnalyser : PartNames.SourceAnalyser)
                    ?? throw new MtcException(
                        $"The model {folder} has no analyser for its {side} language, {language}. Train it with --{side}-treebank FILE."
                    )
            )
        );
        _cases = !target && Find(PartNames.SourceCase) is { } casing ? CaseModel.Open(Verified(casing)) : null;
        _codec = new TextCodec(language, language, manifest.Tokenized, _cases);

        ModelPart? Find(string name) => manifest.Parts.FirstOrDefault(part => part.Name == name);

        string Verified(ModelPart part)
        {
            string path = Path.Combine(folder, part.Name);
            part.Verify(path);
            return path;
        }
    }

    public bool HasParser => _analyser.HasParser;

    /// <summary>The sentences of consecutive lines, the first of which has this index. In <paramref name="tokenized"/> text a line is a sentence and a token a word.</summary>
    public string Render(long firstIndex, IReadOnlyList<string> lines, bool tokenized)
    {
        var output = new StringBuilder();
        foreach ((int index, string line) in lines.Index())
        {
            string id = (firstIndex + index + 1).ToString(CultureInfo.InvariantCulture);
            if (!tokenized)
            {
                AppendLine(output, id, _codec.Prepare(line));
            }
            else if (Blank(line).Split(' ', StringSplitOptions.RemoveEmptyEntries) is { Length: > 0 } forms)
            {
                Append(
                    output,
                    id,
                    string.Join(' ', forms),
                    _analyser.ParseWords(Array.ConvertAll(forms, Characters.Compose)),
                    Array.ConvertAll(forms, form => (form, true))
                );
            }
        }

        return output.ToString();
    }

    public void Dispose()
    {
        _analyser.Dispose();
        _cases?.Dispose();
    }

    // A tab or a line break would break the columns.
    private static string Blank(string text) =>
        text.Any(Breaks) ? string.Concat(text.Select(c => Breaks(c) ? ' ' : c)) : text;

    private static bool Breaks(char c) => char.IsControl(c) || c is '\u2028' or '\u2029';

    private static void Append(
        StringBuilder output,
        string id,
        string text,
        Word[] words,
        (string Form, bool SpaceAfter)[] surfaces
    )
    {
        output.Append("# sent_id = ").Append(id).Append("\n# text = ").Append(text).Append('\n');
        foreach ((int index, Word word) in words.Index())
        {
            (string form, bool spaceAfter) = surfaces[index];
            string lemma =
                word.Lemma == word.Form && !word.Form.Any(char.IsLetter)
                || word.Lemma.Contains(Placeholder.Token, StringComparison.Ordinal)
                    ? form
                    : Blank(word.Lemma);
            string head =
                word.Relation == Word.None ? Word.None : (word.Head + 1).ToString(CultureInfo.InvariantCulture);
            output.Append(
                CultureInfo.InvariantCulture,
                $"{index + 1}\t{form}\t{lemma}\t{word.Tag}\t{word.FineTag}\t{word.Features}\t{head}\t{word.Relation}\t_\tChunk={word.Chunk}"
            );
            output.Append(spaceAfter ? "\n" : "|SpaceAfter=No\n");
        }

        output.Append('\n');
    }

    // The analyser sees the model's tokens, and the user sees the words as they were typed.
    private void AppendLine(StringBuilder output, string id, PreparedLine line)
    {
        string text = Blank(line.Text);
        for (int segment = 0, first = 0; segment < line.Segments.Count; first += line.Segments[segment++].Length)
        {
            Word[] words = _analyser.Parse(line.Segments[segment]);
            (string, bool)[] surfaces = Array.ConvertAll(words, word =>
            {
                (int last, int end) = (first + word.End - 1, line.Tokens[first + word.End - 1].End);
                return (
                    text[line.Tokens[first + word.Start].Start..end],
                    last + 1 == line.Tokens.Count || line.Tokens[last + 1].Start > end
                );
            });
            Append(
                output,
                line.Segments.Count == 1 ? id : $"{id}-{segment + 1}",
                text[line.Tokens[first].Start..line.Tokens[first + words[^1].End - 1].End],
                words,
                surfaces
            );
        }
    }
}
