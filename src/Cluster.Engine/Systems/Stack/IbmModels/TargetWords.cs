using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>
/// Joins a corpus's target tokens into the words of the IBM models. In those models a source token comes from one
/// target word at most, so with a token for each character, "computer" could be translated by only half of 电脑.
/// Model 2 is therefore run the other way, and neighbouring letters of an unspaced script that it draws from the same
/// source token become one word. Every other token is a word by itself.
/// </summary>
internal sealed class TargetWords
{
    /// <summary>Stands between the tokens in the spelling of a word. No token holds it.</summary>
    public const char Separator = ' ';

    private const int MostTokensPerWord = 4;

    private readonly AlignedCorpus _corpus;
    private readonly bool[] _isUnspacedLetter;
    private readonly Model2Trainer _reverseModel;

    private TargetWords(AlignedCorpus corpus, bool[] isUnspacedLetter, Model2Trainer reverseModel)
    {
        _corpus = corpus;
        _isUnspacedLetter = isUnspacedLetter;
        _reverseModel = reverseModel;
    }

    /// <summary>The corpus with its target, and its links, in words.</summary>
    public static AlignedCorpus Join(AlignedCorpus corpus, WorkContext work)
    {
        bool[] isUnspacedLetter = new bool[corpus.Target.Vocabulary.Count];
        for (int token = 0; token < isUnspacedLetter.Length; token++)
        {
            isUnspacedLetter[token] = Characters.IsUnspaced(Characters.At(corpus.Target.Vocabulary[token], 0));
        }

        if (!isUnspacedLetter.Contains(true))
        {
            return corpus;
        }

        var joiner = new TargetWords(corpus, isUnspacedLetter, Model2Trainer.Estimate(Reverse(corpus, work), work));
        LinkTable links = MakeLinks(corpus.Count, joiner.LinksToWords, work);
        var words = EncodedText.Encode(Enumerable.Range(0, corpus.Count).Select(joiner.SpellWords), work.Area);
        return corpus with { Target = words, Links = links };
    }

    /// <summary>The corpus with its two languages exchanged.</summary>
    private static AlignedCorpus Reverse(AlignedCorpus corpus, WorkContext work)
    {
        LinkTable links = MakeLinks(corpus.Count, ReversedLinks, work);
        return corpus with { Source = corpus.Target, Target = corpus.Source, Links = links };

        WordLink[] ReversedLinks(int pair) =>
            [.. corpus.Links[pair].ToArray().Select(link => new WordLink(link.Target, link.Source)).Order()];
    }

    private static LinkTable MakeLinks(int pairCount, Func<int, WordLink[]> linksOfPair, WorkContext work)
    {
        var links = new LinkTable(pairCount, work);
        work.For(links.ShareCount, share => links.Fill(share, pair => [.. linksOfPair(pair)]));
        return links;
    }

    private WordLink[] LinksToWords(int pair)
    {
        int[] wordOfToken = NumberWords(pair);
        WordLink[] tokenLinks = _corpus.Links[pair].ToArray();
        return [.. tokenLinks.Select(link => link with { Target = wordOfToken[link.Target] }).Distinct()];
    }

    private string[] SpellWords(int pair)
    {
        int[] wordOfToken = NumberWords(pair);
        List<string> words = [];
        foreach ((int position, string token) in _corpus.Target.Spell(pair).Index())
        {
            if (wordOfToken[position] == words.Count)
            {
                words.Add(token);
            }
            else
            {
                words[^1] += Separator + token;
            }
        }

        return [.. words];
    }

    /// <summary>For each target token of a pair, the position of the word that it belongs to.</summary>
    private int[] NumberWords(int pair)
    {
        ReadOnlySpan<int> tokens = _corpus.Target[pair];
        Span<int> sources = stackalloc int[tokens.Length];
        _reverseModel.Align(pair, sources);
        int[] wordOfToken = new int[tokens.Length];
        int word = 0;
        int wordStart = 0;
        for (int i = 1; i < tokens.Length; i++)
        {
            bool sharesSource = sources[i] != Model2Trainer.Unaligned && sources[i] == sources[i - 1];
            bool areLetters = _isUnspacedLetter[tokens[i - 1]] && _isUnspacedLetter[tokens[i]];
            bool continuesWord = sharesSource && areLetters && i - wordStart < MostTokensPerWord;
            if (!continuesWord)
            {
                word++;
                wordStart = i;
            }

            wordOfToken[i] = word;
        }

        return wordOfToken;
    }
}
