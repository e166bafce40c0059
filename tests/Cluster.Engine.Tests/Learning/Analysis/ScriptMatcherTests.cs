using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Learning.Analysis.Spelling;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Learning.Analysis;

public class ScriptMatcherTests
{
    [Fact]
    public void TraditionalCharactersAreMatchedByTheirNeighbours()
    {
        string[] traditional = ["中國人", "大學生", "不說了", "去年", "我的"];
        string[] simplified = ["中国人", "大学生", "不说了", "去年", "我的"];
        var random = new SeededRandom(3);
        string[] treebankWords = Sample(traditional, random);
        string[] corpus = Sample(simplified, random);

        using var folder = new TempFolder();
        string path = folder.Write("zh", treebankWords.SelectMany(word => ShortConllu.Expand($"1 {word} X 0 root;")));
        Treebank treebank = Treebank.Read([path], encoding: null, new WorkContext());

        Assert.Equal("國国學学說说", ScriptMatcher.Match(treebank.Files, corpus));
        Assert.Equal("", ScriptMatcher.Match(treebank.Files, traditional));
    }

    private static string[] Sample(string[] words, SeededRandom random) =>
        [.. Enumerable.Range(0, 300).Select(_ => words[random.Next(words.Length)])];
}
