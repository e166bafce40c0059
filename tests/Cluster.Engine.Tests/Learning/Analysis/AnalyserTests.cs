using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Learning.Analysis.Perceptrons;
using Cluster.Engine.Learning.Analysis.Stages;
using Cluster.Engine.Learning.Analysis.Training;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Learning.Analysis;

public sealed class AnalyserTests : IDisposable
{
    // "ponies" and "kicked" are not in the treebank.
    private const string Sentence = "the old ponies kicked the duck near the children .";
    private const string Analysis =
        "the/DET/2/det/B-NP old/ADJ/2/amod/I-NP pony/NOUN/3/nsubj/I-NP kick/VERB/-1/root/B-VP the/DET/5/det/B-NP duck/NOUN/3/obj/I-NP "
        + "near/ADP/8/case/B-PP the/DET/8/det/B-NP child/NOUN/3/obl/I-NP ./PUNCT/3/punct/O";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void UnknownWordsAreAnalysedFromTheirEndingsAndNeighbours()
    {
        using Analyser analyser = Train([Trees()]);
        Word[] words = analyser.Parse(Sentence.Split(' '));
        Assert.Equal(Analysis, Show(words));
        Assert.Equal(("NNS", "Number=Plur"), (words[2].FineTag, words[2].Features));
        Assert.Equal(words.Select(word => word.Chunk), analyser.Chunk(Sentence.Split(' ')).Select(word => word.Chunk));
        Assert.Equal(words.Select(word => word.Tag), analyser.Tag(Sentence.Split(' ')).Select(word => word.Tag));
        Assert.Equal(["NOUN", "VERB"], analyser.TagsOf(["Duck"]));
        Assert.Empty(analyser.TagsOf(["ponies"]));
    }

    [Fact]
    public void AStoredAnalyserStillAnalyses()
    {
        using Analyser analyser = Analyser.Open(
            Path.Combine(Checkout.Root, "tests", "StoredModels", "analyser-1", "source.analyser")
        );
        Assert.Equal(Analysis, Show(analyser.Parse(Sentence.Split(' '))));
        Assert.Equal("ponies", analyser.Inflect("pony", "NOUN", "Number=Plur"));
    }

    [Fact]
    public void TheInflectorReversesTheLemmatiser()
    {
        using Analyser analyser = Train([Trees()]);
        Assert.All(analyser.Parse(Sentence.Split(' ')), word =>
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
        using Analyser analyser = Train([Chunks()]);
        Assert.False(analyser.HasParser);
        Assert.Equal(
            "the/DET/-1/_/B-NP dogs/NOUN/-1/_/I-NP saw/VERB/-1/_/B-VP",
            Show(analyser.Parse("the dogs saw the cat .".Split(' '))[..3])
        );
    }

    [Fact]
    public void InAMixTheChunkFileSetsTheFineTagsAndTheChunks()
    {
        using Analyser analyser = Train([
            Trees(),
            _folder.Write(
                "chunks",
                MadeUpTreebank.Lines(150, chunks: true).Select(line => line.Replace("IN B-PP", "TO B-PLACE"))
            ),
        ]);
        Word near = analyser.Parse(Sentence.Split(' '))[6];
        Assert.Equal(("ADP", "TO", "B-PLACE", "case"), (near.Tag, near.FineTag, near.Chunk, near.Relation));
    }

    [Theory]
    [InlineData("the dogs didn &apos;t see the cat .", "didn/do/AUX/1 &apos;t/not/PART/1")]
    [InlineData("the dogs didn ' t see the cat .", "didn/do/AUX/1 't/not/PART/2")]
    [InlineData("the dogs didn't see the cat .", "didn't/do/AUX/1 see/see/VERB/1")]
    public void ContractionsAreReadAsTheCorpusWritesThem(string sentence, string expected)
    {
        using Analyser analyser = Train([Trees()], corpusWords: sentence.Split(' '));
        Assert.Equal(
            expected,
            string.Join(
                ' ',
                analyser
                    .Parse(sentence.Split(' '))[2..4]
                    .Select(word => $"{word.Form}/{word.Lemma}/{word.Tag}/{word.End - word.Start}")
            )
        );
        Assert.Equal(sentence.Split(' '), analyser.ParseWords(sentence.Split(' ')).Select(word => word.Form));
    }

    [Fact]
    public void CharactersAreJoinedIntoWords()
    {
        string[] nouns = ["老师", "学生", "我", "图书馆", "猫"],
            verbs = ["喜欢", "找", "看见"];
        IEnumerable<string> rows =
            from subject in nouns
            from verb in verbs
            from thing in nouns
            where subject != thing
            select $"1 {subject} NOUN 2 nsubj;2 {verb} VERB 0 root;3 {thing} NOUN 2 obj;4 . PUNCT 2 punct;";
        using Analyser analyser = Train([_folder.Write("zh", rows.SelectMany(TreebankTests.Conllu))], language: "zh");
        Assert.Equal(
            "图书馆/0-3/nsubj 看见/3-5/root 图书馆/5-8/obj 。/8-9/punct",
            string.Join(
                ' ',
                analyser
                    .Parse(new TextSide("zh", false).Tokenize("图书馆看见图书馆。"))
                    .Select(word => $"{word.Form}/{word.Start}-{word.End}/{word.Relation}")
            )
        );
    }

    [Fact]
    public void TraditionalCharactersAreMatchedByTheirNeighbours()
    {
        var random = new SeededRandom(3);
        string[] traditional = ["中國人", "大學生", "不說了", "去年", "我的"],
            simplified = ["中国人", "大学生", "不说了", "去年", "我的"];
        string path = _folder.Write(
            "zh",
            Enumerable.Range(0, 300).SelectMany(_ => TreebankTests.Conllu($"1 {traditional[random.Next(5)]} X 0 root;"))
        );
        Treebank treebank = Treebank.Read([path], null, new WorkContext());
        Assert.Equal(
            "國国學学說说",
            ScriptMatcher.Match(treebank.Files, Enumerable.Range(0, 300).Select(_ => simplified[random.Next(5)]))
        );
        Assert.Equal("", ScriptMatcher.Match(treebank.Files, traditional));
    }

    [Fact]
    public void ThreadsDoNotChangeTheBytes()
    {
        byte[][] parts = Array.ConvertAll([1, 4], threads =>
        {
            Train([Trees(), Chunks()], corpusWords: ["the"], threads: threads).Dispose();
            return File.ReadAllBytes(_folder["analyser"]);
        });
        Assert.Equal(parts[0], parts[1]);
    }

    [Theory]
    [InlineData("en")]
    [InlineData("zh")]
    public void AnyTokensGiveWordsThatCoverThemAndOneTree(string language)
    {
        using Analyser analyser = Train([Trees()], language, ["the", "&apos;", "我"]);
        string[] pool =
        [
            "the",
            "Dogs",
            "'",
            "s",
            "'t",
            "n",
            "&amp;",
            "&#10;",
            "￭",
            "￭/￭",
            Placeholder.Token,
            "我",
            "𠮷",
            "İ",
            "\ud800",
            "3.5",
            "_",
            new string('x', 70_000),
        ];
        var random = new SeededRandom(1);
        for (int trial = 0; trial < 200; trial++)
        {
            string[] tokens =
            [
                .. Enumerable
                    .Range(0, trial == 0 ? 3000 : random.Next(12))
                    .Select(_ => pool[random.Next(pool.Length - (trial % 20 == 1 ? 0 : 1))]),
            ];
            Word[] words = analyser.Parse(tokens);
            Assert.Equal(
                Enumerable.Range(0, tokens.Length),
                words.SelectMany(word => Enumerable.Range(word.Start, word.End - word.Start))
            );
            Assert.Equal(Math.Min(1, words.Length), words.Count(word => word.Head < 0));
            foreach ((int index, Word word) in words.Index())
            {
                int steps = 0;
                for (int at = index; at >= 0 && steps <= words.Length; at = words[at].Head)
                {
                    steps++;
                }

                Assert.True(steps <= words.Length && word.Head < 0 == (word.Relation == Word.Root));
                Assert.True(word.Chunk[0] != 'I' || words[index - 1].Chunk[1..] == word.Chunk[1..]);
                Assert.NotEmpty(analyser.Inflect(word.Lemma, word.Tag, word.Features));
            }
        }
    }

    [Fact]
    public void TheParserLearnsAnyOneTreeWithItsCrossingArcsLifted()
    {
        var random = new SeededRandom(2);
        for (int trial = 0; trial < 40; trial++)
        {
            int[] order = [.. Enumerable.Range(0, 1 + random.Next(9))],
                heads = new int[order.Length];
            random.Shuffle(order.AsSpan());
            var sheet = new Sheet([.. order.Select(word => $"{(char)('a' + word)}")], caseless: false);
            for (int i = 0; i < order.Length; i++)
            {
                sheet[order[i]].Head = heads[order[i]] = i == 0 ? -1 : order[random.Next(i)];
            }

            sbyte[] table = ParserTrainer.Learn(Enumerable.Repeat(sheet, 10), random, new WorkContext());
            new Parser().Parse(sheet, table);
            ParserTrainer.MovesTo(heads);
            Assert.Equal(heads, Enumerable.Range(0, heads.Length).Select(at => sheet[at].Head));
        }
    }

    private static string Show(Word[] words) =>
        string.Join(' ', words.Select(word => $"{word.Lemma}/{word.Tag}/{word.Head}/{word.Relation}/{word.Chunk}"));

    private string Trees() => _folder.Write("trees", MadeUpTreebank.Lines(150));

    private string Chunks() => _folder.Write("chunks", MadeUpTreebank.Lines(150, chunks: true));

    // With corpus words, the model is tokenised.
    private Analyser Train(string[] paths, string language = "en", string[]? corpusWords = null, int threads = 2)
    {
        var work = new WorkContext { Threads = threads };
        AnalyserTrainer.Train(
            Treebank.Read(paths, null, work),
            language,
            corpusWords is not null,
            corpusWords ?? [],
            1,
            _folder["analyser"],
            work
        );
        return Analyser.Open(_folder["analyser"]);
    }
}
