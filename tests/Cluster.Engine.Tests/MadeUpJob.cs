using Cluster.Engine.Training;

namespace Cluster.Engine.Tests;

internal static class MadeUpJob
{
    /// <summary>A job that trains and tunes the default system on a tokenised <see cref="MadeUpCorpus"/>.</summary>
    public static TrainingJob Of(int pairs)
    {
        (string[] source, string[] target) = MadeUpCorpus.Make(pairs, seed: 1);
        return new TrainingJob("xx", "yy", new Bitext("made up", source, target)) { Tokenized = true };
    }
}
