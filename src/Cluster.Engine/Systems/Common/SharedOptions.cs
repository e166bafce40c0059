using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Common;

/// <summary>The options from which the trainer itself prepares something that several systems use.</summary>
internal static class SharedOptions
{
    public static FileOption<Treebank> SourceTreebank { get; } =
        TreebankOption("source-treebank", "CoNLL-U or CoNLL-2000 files from which to learn to analyse the source.");

    public static FileOption<Treebank> TargetTreebank { get; } =
        TreebankOption("target-treebank", "The same for the target.");

    /// <summary>Any model may be given these, since an analyser is of use on its own.</summary>
    public static IReadOnlyList<SystemOption> Treebanks { get; } = [SourceTreebank, TargetTreebank];

    /// <summary>
    /// The user's dictionary. Systems that declare it find its entries in <see cref="TrainingData.Lexicon"/>.
    /// </summary>
    public static FileOption<IReadOnlyList<LexiconLine>> Lexicon { get; } =
        new("lexicon", "Source, a tab and target a line, then optionally a tag and a probability.")
        {
            Read = (paths, context) =>
                LexiconFile.Read(paths[0], context.Encoding, context.SourceSide, context.TargetSide, context.Work.Note),
            FingerprintOf = lines => [.. lines.Select(line => line.ToString())],
            EntriesOf = Tokenize,
        };

    private static FileOption<Treebank> TreebankOption(string name, string description) =>
        new(name, description)
        {
            TakesMany = true,
            Read = (paths, context) => Treebank.Read([.. paths], context.Encoding, context.Work),
            FingerprintOf = treebank => [treebank.Fingerprint],
        };

    private static IEnumerable<TokenPair> Tokenize(
        IReadOnlyList<LexiconLine> lines,
        TextSide source,
        TextSide target
    ) => lines.Select(line => new TokenPair(source.Tokenize(line.Source), target.Tokenize(line.Target)));
}
