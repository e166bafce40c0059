using Cluster.Engine.Learning.Alignment;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Training;

/// <summary>
/// Aligns the lines of a bitext for a user. Every pair gets an answer: one with an empty side has no links, and one too long
/// for the aligner is cut into equal pieces. Links count words as the user sees them, between spaces or as Han characters.
/// </summary>
internal static class LineAligner
{
    public static WordLink[][] Align(Bitext corpus, bool tokenized, Symmetrization method, WorkContext work)
    {
        var side = new TextSide("und", tokenized);
        var source = EncodedText.Encode(ParallelText.Tokenize(corpus.Source, side.Tokenize, work));
        var target = EncodedText.Encode(ParallelText.Tokenize(corpus.Target, side.Tokenize, work));
        (int Line, Range Source, Range Target)[] pieces =
        [
            .. Enumerable
                .Range(0, source.Count)
                .SelectMany(line => Cut(line, source[line].Length, target[line].Length)),
        ];
        LinkTable found = WordAligner.Align(
            EncodedText.Encode(pieces.Select(piece => source.Spell(piece.Line)[piece.Source])),
            EncodedText.Encode(pieces.Select(piece => target.Spell(piece.Line)[piece.Target])),
            method,
            work
        );
        WordLink[][] links = [.. Enumerable.Repeat(Array.Empty<WordLink>(), source.Count)];
        foreach ((int index, (int line, Range from, Range to)) in pieces.Index())
        {
            links[line] =
            [
                .. links[line],
                .. found[index]
                    .ToArray()
                    .Select(link => new WordLink(from.Start.Value + link.Source, to.Start.Value + link.Target)),
            ];
        }

        if (!tokenized)
        {
            work.For(links.Length, line =>
            {
                (int[] from, int[] to) = (
                    WordOfToken(side, corpus.Source[line]),
                    WordOfToken(side, corpus.Target[line])
                );
                links[line] =
                [
                    .. links[line].Select(link => new WordLink(from[link.Source], to[link.Target])).Distinct().Order(),
                ];
            });
        }

        return links;
    }

    private static int[] WordOfToken(TextSide side, string line)
    {
        side.Tokenize(line, out List<Token> tokens);
        int[] words = WordNumbers.Of(line, true);
        return [.. tokens.Select(token => words[token.Start])];
    }

    private static IEnumerable<(int Line, Range Source, Range Target)> Cut(int line, int sourceLength, int targetLength)
    {
        int count = (Math.Max(sourceLength, targetLength) + WordAligner.MaxLength - 1) / WordAligner.MaxLength;
        return Enumerable
            .Range(0, count)
            .Select(piece => (line, Source: Share(sourceLength, piece), Target: Share(targetLength, piece)))
            .Where(piece =>
                !piece.Source.Start.Equals(piece.Source.End) && !piece.Target.Start.Equals(piece.Target.End)
            );

        Range Share(long length, int piece) => (int)(length * piece / count)..(int)(length * (piece + 1) / count);
    }
}
