using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Learning.Analysis.Treebanks;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Learning.Analysis;

/// <summary>Reading treebanks, which the tests write as <see cref="ShortConllu"/>.</summary>
public sealed class TreebankTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("# note;1 a X 0 root;2\tb\tb", 3, "expected 10 columns between tabs but found 3")]
    [InlineData("1 a X 0 root;3 b X 1 dep", 2, "the id is '3' where word 2 should come")]
    [InlineData("1 a X 0 root;1 b X 0 root", 2, "empty line between sentences")]
    [InlineData("1 a X 0 root;;1 a X 0 root;2 b X 3 dep", 4, "the head is 3, but the sentence ends at word 2")]
    [InlineData("1 a X 0 root;2 b X -1 dep", 2, "the head '-1' in column 7 is not a number")]
    [InlineData("1 a X 0 root;2 b X 3 dep;3 c X 2 dep", 2, "cycle")]
    [InlineData("1 a X 1 dep", 1, "cycle")]
    [InlineData("1 a X 0 root;2 b X 0 root", 2, "second root")]
    [InlineData("1 a X 0 root;2 b X _ _", 2, "some words of this sentence have a head and some have none")]
    [InlineData("1 a X 0 root;2 b X 1 _", 2, "only one of a head and a relation")]
    [InlineData("1 a _ 0 root", 1, "no universal tag")]
    [InlineData("1 a X 0 root Plural", 1, "not a list of features")]
    [InlineData("1 a X 0 root;2-3 du;2 de X 1 dep", 2, "ends before the words")]
    [InlineData("dogs NNS B-NP;bark\tVBP", 2, "expected 3 columns")]
    [InlineData("dogs NNS B-NP;bark VBP VP", 2, "'VP' is not a chunk label")]
    public void AMistakeIsReportedWithItsLine(string rows, int line, string problem)
    {
        string message = Assert.Throws<MtcException>(() => Read(rows)).Message;
        Assert.StartsWith($"{_folder["treebank"]}, line {line}: ", message);
        Assert.Contains(problem, message);
    }

    [Fact]
    public void AFileWithNoSentencesIsRefused() =>
        Assert.Contains("has no sentences", Assert.Throws<MtcException>(() => Read("# nothing;")).Message);

    [Fact]
    public void PennTagsGiveUniversalOnesAndAPoundSignIsNoComment()
    {
        Treebank treebank = Read("# # I-NP;5 CD I-NP;is VBZ B-VP;to TO B-PP;Tom NNP B-NP");
        Assert.False(treebank.HasTrees);
        Assert.Equal(
            "SYM/B-NP NUM/I-NP AUX/B-VP ADP/B-PP PROPN/B-NP",
            string.Join(' ', Assert.Single(treebank.Sentences).Select(word => $"{word.Tag}/{word.Chunk}"))
        );
    }

    [Fact]
    public void ChunksComeFromTheTree()
    {
        const string Rows =
            "1 Tom PROPN 4 nmod:poss;2 's PART 1 case;3 old ADJ 4 amod;4 dog NOUN 7 nsubj;"
            + "5 has AUX 7 aux;6 not PART 7 advmod;7 slept VERB 0 root;7.1 x;"
            + "8 in ADP 9 case;9 weeks NOUN 7 obl;10 . PUNCT 7 punct";
        Word[] words = Read(Rows).Sentences[0];
        Assert.Equal(
            "B-NP B-NP I-NP I-NP B-VP I-VP I-VP B-PP B-NP O",
            string.Join(' ', words.Select(word => word.Chunk))
        );
    }

    [Fact]
    public void Version1LabelsBecomeVersion2()
    {
        const string Rows =
            "1 feed VERB 0 root;2 cats NOUN 1 dobj;3 and CONJ 2 cc;4 dogs NOUN 2 conj;5 today NOUN 1 nmod";
        Word[] words = Read(Rows).Sentences[0];
        Assert.Equal(
            "VERB/-1/root NOUN/0/obj CCONJ/3/cc NOUN/1/conj NOUN/0/obl",
            string.Join(' ', words.Select(word => $"{word.Tag}/{word.Head}/{word.Relation}"))
        );
    }

    [Fact]
    public void WordsInsideOneTokenBecomeOneWord()
    {
        const string Rows =
            "1 parle VERB 0 root;2-3 du;2 de ADP 6 case;3 le DET 6 det Gender=Masc;"
            + "4 vice+ X 6 nmod;5 -+ PUNCT 6 punct;6 roi+ NOUN 1 obl;7 . PUNCT 1 punct";
        GoldSentence gold = Read(Rows).Files[0].Sentences[0];
        Word[] words = new Retokenizer("fr", isCorpusToken: _ => false).Apply(gold)!.Words;
        Assert.Equal(
            "parle/VERB/-1 du/ADP/2 vice-roi/NOUN/0 ./PUNCT/0",
            string.Join(' ', words.Select(word => $"{word.Form}/{word.Tag}/{word.Head}"))
        );
        Assert.Equal("de", words[1].Lemma);
        Assert.Equal("Gender=Masc", words[1].Features);
    }

    [Fact]
    public void TheFingerprintFollowsTheSentencesAlone()
    {
        Assert.Equal(Read("1 a X 0 root").Fingerprint, Read("# note;1 a X 0 root;;").Fingerprint);
        Assert.NotEqual(Read("1 a X 0 root").Fingerprint, Read("1 b X 0 root").Fingerprint);
    }

    private Treebank Read(string rows) =>
        Treebank.Read([_folder.Write("treebank", ShortConllu.Expand(rows))], encoding: null, new WorkContext());
}
