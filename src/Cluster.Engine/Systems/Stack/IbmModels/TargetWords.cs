using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>
/// Makes the words of the IBM models from target tokens. A source token comes from one target word at most, so with a
/// token for each character, "computer" could yield only half of 电脑. Neighbouring letters of an unspaced script that
/// Model 2, run the other way, draws from the same source token therefore become one word.
/// Every other token is a word by itself.
/// </summary>
internal static class TargetWords
{
    /// <summary>Stands between the tokens of a word. No token holds it.</summary>
    public const char Separator = ' ';

    private const int MaxTokens = 4;

    public static AlignedCorpus Join(AlignedCorpus corpus, WorkContext work)
    {
        bool[] letters =
        [
            .. Enumerable
                .Range(0, corpus.Target.Vocabulary.Count)
                .Select(word => Characters.IsUnspaced(Characters.At(corpus.Target.Vocabulary[word], 0))),
        ];
        if (!letters.Contains(true))
        {
            return corpus;
        }

        var links = new LinkTable(corpus.Count, work);
        work.For(links.Shares, share =>
            links.Fill(share, pair =>
                [.. corpus.Links[pair].ToArray().Select(link => new WordLink(link.Target, link.Source)).Order()]
            )
        );
        var reverse = new Model2Trainer(
            corpus with
            {
                Source = corpus.Target,
                Target = corpus.Source,
                Links = links,
            },
            work
        );
        links = new LinkTable(corpus.Count, work);
        work.For(links.Shares, share => links.Fill(share, pair =>
            {
                int[] wordOf = Number(corpus.Target[pair], pair, reverse, letters);
                return
                [
                    .. corpus
                        .Links[pair]
                        .ToArray()
                        .Select(link => link with { Target = wordOf[link.Target] })
                        .Distinct(),
                ];
            }));
        return corpus with
        {
            Target = EncodedText.Encode(Enumerable.Range(0, corpus.Count).Select(Spell), work.Area),
            Links = links,
        };

        string[] Spell(int pair) =>
            [
                .. corpus
                    .Target.Spell(pair)
                    .Zip(Number(corpus.Target[pair], pair, reverse, letters))
                    .GroupBy(token => token.Second, token => token.First)
                    .Select(word => string.Join(Separator, word)),
            ];
    }

    /// <summary>The position of the word that each target token belongs to.</summary>
    private static int[] Number(ReadOnlySpan<int> tokens, int pair, Model2Trainer reverse, bool[] letters)
    {
        Span<int> sources = stackalloc int[tokens.Length];
        reverse.Align(pair, sources);
        int[] wordOf = new int[tokens.Length];
        for (int i = 1, start = 0; i < tokens.Length; i++)
        {
            start =
                sources[i] >= 0
                && sources[i] == sources[i - 1]
                && letters[tokens[i - 1]]
                && letters[tokens[i]]
                && i - start < MaxTokens
                    ? start
                    : i;
            wordOf[i] = wordOf[i - 1] + (start == i ? 1 : 0);
        }

        return wordOf;
    }
}
