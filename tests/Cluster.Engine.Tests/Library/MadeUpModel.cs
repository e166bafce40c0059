using Cluster.Engine.Library;

namespace Cluster.Engine.Tests.Library;

/// <summary>
/// An untuned model of <see cref="MadeUpCorpus"/> with the systems <c>phrase</c> and <c>stack</c>, which the tests of a
/// class share and must not change.
/// </summary>
public sealed class MadeUpModel : IDisposable
{
    private readonly TempFolder _scratch = new();

    public MadeUpModel()
    {
        var options = new TrainingOptions
        {
            From = "xx",
            To = "yy",
            Corpus = Corpus(pairs: 300),
            Systems = ["phrase", "stack"],
            Tune = false,
        };
        ModelFolder.Train(Folder, options);
    }

    /// <summary>Source lines that are not those of the corpus.</summary>
    public static string[] Lines => MadeUpCorpus.Make(pairs: 50, seed: 2).Source;

    public string Folder => _scratch["model"];

    public static ParallelCorpus Corpus(int pairs)
    {
        (string[] sources, string[] targets) = MadeUpCorpus.Make(pairs, seed: 1);
        return ParallelCorpus.FromPairs(sources.Zip(targets, (source, target) => new TranslationPair(source, target)));
    }

    public TranslationModel Open() => TranslationModel.Open(Folder);

    public void Dispose() => _scratch.Dispose();
}
