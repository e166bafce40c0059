using Cluster.Engine.Learning.Alignment;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Training;

/// <summary>
/// Aligns the lines of a bitext for a user who wants the links themselves. Unlike training, it answers for every pair:
/// one with an empty side has no links, and one too long for the aligner is cut into equal pieces. Links count words as
/// the user sees them, between spaces or as Han characters, and not our tokens.
/// </summary>
internal static class LineAligner
{
    // The code for an undetermined language, which is tokenised by the general rules.
    private const string AnyLanguage = "und";

    public static WordLink[][] Align(Bitext corpus, bool tokenized, Symmetrization method, WorkContext work)
    {
        var side = new TextSide(AnyLanguage, tokenized);
        var source = EncodedText.Encode(ParallelText.Tokenize(corpus.Source, side.Tokenize, work));
        var target = EncodedText.Encode(ParallelText.Tokenize(corpus.Target, side.Tokenize, work));
        WordLink[][] links = AlignTokens(source, target, method, work);
        if (!tokenized)
        {
            work.For(links.Length, line =>
            {
                int[] sourceWords = WordOfEachToken(side, corpus.Source[line]);
                int[] targetWords = WordOfEachToken(side, corpus.Target[line]);
                IEnumerable<WordLink> wordLinks = links[line]
                    .Select(link => new WordLink(sourceWords[link.Source], targetWords[link.Target]));
                links[line] = [.. wordLinks.Distinct().Order()];
            });
        }

        return links;
    }

    private static WordLink[][] AlignTokens(
        EncodedText source,
        EncodedText target,
        Symmetrization method,
        WorkContext work
    )
    {
        List<Piece> pieces = [];
        for (int line = 0; line < source.Count; line++)
        {
            pieces.AddRange(Cut(line, source[line].Length, target[line].Length));
        }

        var sourcePieces = EncodedText.Encode(pieces.Select(piece => source.Spell(piece.Line)[piece.Source]));
        var targetPieces = EncodedText.Encode(pieces.Select(piece => target.Spell(piece.Line)[piece.Target]));
        LinkTable linksOfPieces = WordAligner.Align(sourcePieces, targetPieces, method, work);

        var links = new WordLink[source.Count][];
        Array.Fill(links, []);
        foreach ((int index, Piece piece) in pieces.Index())
        {
            links[piece.Line] = [.. links[piece.Line], .. linksOfPieces[index].ToArray().Select(piece.ToLine)];
        }

        return links;
    }

    private static int[] WordOfEachToken(TextSide side, string line)
    {
        side.Tokenize(line, out List<Token> tokens);
        int[] wordOfCharacter = WordNumbers.Of(line, true);
        return [.. tokens.Select(token => wordOfCharacter[token.Start])];
    }

    /// <summary>The fewest equal pieces of a pair that the aligner takes, less those with an empty side.</summary>
    private static IEnumerable<Piece> Cut(int line, int sourceLength, int targetLength)
    {
        int count = (Math.Max(sourceLength, targetLength) + WordAligner.MaxLength - 1) / WordAligner.MaxLength;
        for (int index = 0; index < count; index++)
        {
            Range source = Share(sourceLength, index, count);
            Range target = Share(targetLength, index, count);
            if (!IsEmpty(source) && !IsEmpty(target))
            {
                yield return new Piece(line, source, target);
            }
        }
    }

    private static Range Share(long length, int index, int count) =>
        (int)(length * index / count)..(int)(length * (index + 1) / count);

    private static bool IsEmpty(Range tokens) => tokens.Start.Equals(tokens.End);

    /// <summary>A run of a line's source tokens, and the run of its target tokens that it is aligned with.</summary>
    private sealed record Piece(int Line, Range Source, Range Target)
    {
        /// <summary>Counts a link within the piece from the start of the line.</summary>
        public WordLink ToLine(WordLink link) =>
            new(Source.Start.Value + link.Source, Target.Start.Value + link.Target);
    }
}
