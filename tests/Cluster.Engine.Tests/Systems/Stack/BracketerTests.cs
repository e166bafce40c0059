using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Stack;
using Cluster.Engine.Text;

namespace Cluster.Engine.Tests.Systems.Stack;

public sealed class BracketerTests
{
    [Theory]
    [InlineData("我/PRON 有/VERB 这些/DET 数字/NOUN 。/PUNCT", "这些数字 有这些数字")]
    [InlineData("我/PRON 的/PART/DEC 姐姐/NOUN 在/ADP 家/NOUN 里/ADP 睡/VERB 了/PART/UH", "我的姐姐 在家里 在家里睡")]
    [InlineData("买/VERB 书/NOUN 的/PART/DEC 人/NOUN 来/VERB", "")]
    [InlineData("你/PRON 买/VERB 书/NOUN 吗/PART/UH ？/PUNCT", "买书")]
    [InlineData("你/PRON 买/VERB 什么/PRON ？/PUNCT", "")]
    public void OnlySurePhrasesAreBracketed(string tagged, string expected)
    {
        Word[] words = ReadTagged(tagged.Split(' '));
        Assert.Equal(expected, string.Join(' ', Bracketer.Find(words).Select(TextOf)));

        string TextOf(Bracket bracket) => string.Concat(words[bracket.Start..bracket.End].Select(word => word.Form));
    }

    [Fact]
    public void BracketsNeverCross()
    {
        string[] kinds =
        [
            "w/NOUN",
            "w/PRON",
            "w/ADJ",
            "w/DET",
            "w/NUM",
            "w/VERB",
            "w/AUX",
            "w/AUX/AS",
            "w/AUX/VC",
            "w/ADV",
            "w/ADP",
            "w/PART/DEC",
            "w/PART/UH",
            "w/PUNCT",
        ];
        var random = new SeededRandom(1);
        for (int trial = 0; trial < 50_000; trial++)
        {
            string[] tagged = [.. Enumerable.Range(0, random.Next(12)).Select(_ => kinds[random.Next(kinds.Length)])];
            List<Bracket> found = Bracketer.Find(ReadTagged(tagged));
            bool anyCross = found.Any(left => found.Any(right => Crosses(left, right)));
            Assert.False(anyCross, string.Join(' ', tagged));
        }
    }

    private static bool Crosses(Bracket left, Bracket right) =>
        left.Start < right.Start && right.Start < left.End && left.End < right.End;

    /// <summary>Reads words of one token each, written as <c>form/TAG</c> or <c>form/TAG/FINE-TAG</c>.</summary>
    private static Word[] ReadTagged(string[] tagged) => [.. tagged.Select(ReadWord)];

    private static Word ReadWord(string tagged, int position)
    {
        string[] fields = tagged.Split('/');
        string form = fields[0];
        string tag = fields[1];
        string fineTag = fields[^1];
        return new Word(form, position, position + 1, form, tag, fineTag, Word.None, -1, Word.None, Word.Outside);
    }
}
