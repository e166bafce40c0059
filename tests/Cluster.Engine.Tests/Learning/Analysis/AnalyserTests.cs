using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Learning.Analysis;

/// <summary>Whole analysers, trained on the <see cref="MadeUpTreebank"/>.</summary>
public sealed class AnalyserTests : IDisposable
{
    // The right analysis of the tokens below, as Show writes it.
    private const string Analysis =
        "the/DET/2/det/B-NP old/ADJ/2/amod/I-NP pony/NOUN/3/nsubj/I-NP kick/VERB/-1/root/B-VP "
        + "the/DET/5/det/B-NP duck/NOUN/3/obj/I-NP "
        + "near/ADP/8/case/B-PP the/DET/8/det/B-NP child/NOUN/3/obl/I-NP ./PUNCT/3/punct/O";

    // "ponies" and "kicked" are not in the treebank.
    private static readonly string[] Tokens = "the old ponies kicked the duck near the children .".Split(' ');

    // Ordinary words, pieces of contractions, escapes, spacing marks, and characters that are hard to handle.
    private static readonly string[] AwkwardTokens =
    [
        .. "the Dogs ' s 't n &amp; &#10; ￭ ￭/￭".Split(' '),
        Placeholder.Token,
        .. "我 𠮷 İ \ud800 3.5 _".Split(' '),
    ];

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void UnknownWordsAreAnalysedFromTheirEndingsAndNeighbours()
    {
        using Analyser analyser = Train([WriteConllu()]);
        Word[] words = analyser.Parse(Tokens);
        Assert.Equal(Analysis, Show(words));
        Assert.Equal("NNS", words[2].FineTag);
        Assert.Equal("Number=Plur", words[2].Features);
        Assert.Equal(words.Select(word => word.Chunk), analyser.Chunk(Tokens).Select(word => word.Chunk));
        Assert.Equal(words.Select(word => word.Tag), analyser.Tag(Tokens).Select(word => word.Tag));
        Assert.Equal(["NOUN", "VERB"], analyser.TagsOf(["Duck"]));
        Assert.Empty(analyser.TagsOf(["ponies"]));
    }

    [Fact]
    public void AStoredAnalyserStillAnalyses()
    {
        using Analyser analyser = Analyser.Open(
            Path.Combine(Checkout.Root, "tests", "StoredModels", "analyser-1", "source.analyser")
        );
        Assert.Equal(Analysis, Show(analyser.Parse(Tokens)));
        Assert.Equal("ponies", analyser.Inflect("pony", "NOUN", "Number=Plur"));
    }

    [Fact]
    public void TheInflectorReversesTheLemmatiser()
    {
        using Analyser analyser = Train([WriteConllu()]);
        Assert.All(analyser.Parse(Tokens), word =>
            Assert.Equal(word.Form, analyser.Inflect(word.Lemma, word.Tag, word.Features))
        );
        Assert.Equal("saw", analyser.Inflect("see", "VERB", "Person=3|Tense=Past"));
        Assert.Equal("iPhones", analyser.Inflect("iPhone", "NOUN", "Number=Plur"));
        Assert.Equal("see", analyser.Inflect("see", "VERB", "_"));
        Assert.Equal("see", analyser.Inflect("see", "INTJ", "Tense=Past"));
    }

    [Fact]
    public void ChunkFilesAloneGiveTagsAndChunksButNoTrees()
    {
        using Analyser analyser = Train([WriteConll2000()]);
        Assert.False(analyser.HasParser);
        Assert.Equal(
            "the/DET/-1/_/B-NP dogs/NOUN/-1/_/I-NP saw/VERB/-1/_/B-VP",
            Show(analyser.Parse("the dogs saw the cat .".Split(' '))[..3])
        );
    }

    [Fact]
    public void InAMixTheChunkFileSetsTheFineTagsAndTheChunks()
    {
        IEnumerable<string> chunkLines = MadeUpTreebank
            .Lines(150, chunks: true)
            .Select(line => line.Replace("IN B-PP", "TO B-PLACE"));
        using Analyser analyser = Train([WriteConllu(), _folder.Write("chunks", chunkLines)]);

        Word near = analyser.Parse(Tokens)[6];

        Assert.Equal("ADP", near.Tag);
        Assert.Equal("case", near.Relation);
        Assert.Equal("TO", near.FineTag);
        Assert.Equal("B-PLACE", near.Chunk);
    }

    [Theory]
    [InlineData("the dogs didn &apos;t see the cat .", "didn/do/AUX/1 &apos;t/not/PART/1")]
    [InlineData("the dogs didn ' t see the cat .", "didn/do/AUX/1 't/not/PART/2")]
    [InlineData("the dogs didn't see the cat .", "didn't/do/AUX/1 see/see/VERB/1")]
    public void ContractionsAreReadAsTheCorpusWritesThem(string sentence, string expected)
    {
        string[] tokens = sentence.Split(' ');
        using Analyser analyser = Train([WriteConllu()], corpusWords: tokens);

        Word[] thirdAndFourth = analyser.Parse(tokens)[2..4];

        Assert.Equal(expected, string.Join(' ', thirdAndFourth.Select(WithTokenCount)));
        Assert.Equal(tokens, analyser.ParseWords(tokens).Select(word => word.Form));

        static string WithTokenCount(Word word) => $"{word.Form}/{word.Lemma}/{word.Tag}/{word.End - word.Start}";
    }

    [Fact]
    public void CharactersAreJoinedIntoWords()
    {
        string[] nouns = ["老师", "学生", "我", "图书馆", "猫"];
        string[] verbs = ["喜欢", "找", "看见"];
        IEnumerable<string> sentences =
            from subject in nouns
            from verb in verbs
            from thing in nouns
            where subject != thing
            select $"1 {subject} NOUN 2 nsubj;2 {verb} VERB 0 root;3 {thing} NOUN 2 obj;4 . PUNCT 2 punct;";
        string path = _folder.Write("zh", sentences.SelectMany(ShortConllu.Expand));
        using Analyser analyser = Train([path], language: "zh");

        Word[] words = analyser.Parse(new TextSide("zh", tokenized: false).Tokenize("图书馆看见图书馆。"));

        Assert.Equal(
            "图书馆/0-3/nsubj 看见/3-5/root 图书馆/5-8/obj 。/8-9/punct",
            string.Join(' ', words.Select(word => $"{word.Form}/{word.Start}-{word.End}/{word.Relation}"))
        );
    }

    [Fact]
    public void ThreadsDoNotChangeTheBytes()
    {
        Assert.Equal(TrainedBytes(threads: 1), TrainedBytes(threads: 4));

        byte[] TrainedBytes(int threads)
        {
            Train([WriteConllu(), WriteConll2000()], corpusWords: ["the"], threads: threads).Dispose();
            return File.ReadAllBytes(_folder["analyser"]);
        }
    }

    [Theory]
    [InlineData("en")]
    [InlineData("zh")]
    public void AnyTokensGiveWordsThatCoverThemAndOneTree(string language)
    {
        using Analyser analyser = Train([WriteConllu()], language, corpusWords: ["the", "&apos;", "我"]);
        string[] withHugeToken = [.. AwkwardTokens, new string('x', 70_000)];
        var random = new SeededRandom(1);
        for (int trial = 0; trial < 200; trial++)
        {
            // Long sentences and huge tokens are slow, so only a few trials have them.
            int length = trial == 0 ? 3000 : random.Next(12);
            string[] pool = trial % 20 == 1 ? withHugeToken : AwkwardTokens;
            string[] tokens = [.. Enumerable.Range(0, length).Select(_ => pool[random.Next(pool.Length)])];

            Word[] words = analyser.Parse(tokens);

            Assert.Equal(Enumerable.Range(0, tokens.Length), words.SelectMany(TokensOf));
            AssertIsOneTree(words);
            AssertChunksAreWellFormed(words);
            Assert.All(words, word => Assert.NotEmpty(analyser.Inflect(word.Lemma, word.Tag, word.Features)));
        }

        static IEnumerable<int> TokensOf(Word word) => Enumerable.Range(word.Start, word.End - word.Start);
    }

    private static void AssertIsOneTree(Word[] words)
    {
        Assert.Equal(Math.Min(1, words.Length), words.Count(word => word.Head == Word.NoHead));
        foreach (Word word in words)
        {
            Assert.Equal(word.Head == Word.NoHead, word.Relation == Word.Root);

            // A walk to the root that passes more words than there are has gone round a cycle.
            int wordsPassed = 1;
            for (int head = word.Head; head != Word.NoHead; head = words[head].Head)
            {
                wordsPassed++;
                Assert.True(wordsPassed <= words.Length);
            }
        }
    }

    private static void AssertChunksAreWellFormed(Word[] words)
    {
        foreach ((int position, Word word) in words.Index())
        {
            if (word.Chunk.StartsWith('I'))
            {
                Assert.Equal(words[position - 1].Chunk[1..], word.Chunk[1..]);
            }
        }
    }

    private static string Show(Word[] words) =>
        string.Join(' ', words.Select(word => $"{word.Lemma}/{word.Tag}/{word.Head}/{word.Relation}/{word.Chunk}"));

    private string WriteConllu() => _folder.Write("trees", MadeUpTreebank.Lines(150));

    private string WriteConll2000() => _folder.Write("chunks", MadeUpTreebank.Lines(150, chunks: true));

    /// <summary>Trains on treebank files. With corpus words, it is for a corpus that the user tokenised.</summary>
    private Analyser Train(string[] paths, string language = "en", string[]? corpusWords = null, int threads = 2)
    {
        var work = new WorkContext { Threads = threads };
        AnalyserTrainer.Train(
            Treebank.Read(paths, encoding: null, work),
            language,
            tokenized: corpusWords is not null,
            corpusWords ?? [],
            seed: 1,
            _folder["analyser"],
            work
        );
        return Analyser.Open(_folder["analyser"]);
    }
}
