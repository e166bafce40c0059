using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>
/// The natural log probabilities that an IBM model gives to an alignment, apart from the choice of words.
/// </summary>
/// <param name="Order">That of where the source words stand.</param>
/// <param name="Fertility">That of how many source words each target word produces. Model 2 has none.</param>
internal readonly record struct StructureScore(float Order, float Fertility);

/// <summary>
/// An IBM model (Brown, Della Pietra, Della Pietra and Mercer, 1993). These are noisy-channel models, which run against
/// the direction of translation: the target words <em>produce</em> the source words. A source word that nothing
/// translates is produced by an invisible <em>empty word</em>, and a target word that produces nothing is a
/// <em>filler</em>. A channel scores the structure of a whole translation exactly, and estimates it for a search that
/// has only some of the words. It is read-only, so threads share it.
/// </summary>
internal abstract class Channel : IDisposable
{
    protected Channel(string path, PartFormat format)
    {
        Part = new MappedPart(path, format);
        Lexicon = new ChannelLexicon(Part);
    }

    public ChannelLexicon Lexicon { get; }

    /// <summary>The model's file, in which its own sections follow the lexicon's.</summary>
    protected MappedPart Part { get; }

    /// <summary>Scores the word at a position of a whole translation. <paramref name="source"/> has word ids.</summary>
    public abstract StructureScore Score(ReadOnlySpan<Cept> target, int position, ReadOnlySpan<int> source);

    /// <summary>Scores the empty word, if it produced <paramref name="count"/> of the source's words.</summary>
    public abstract StructureScore ScoreEmptyWord(int count, int sourceLength);

    /// <summary>The score that a word can expect if it stands in a usual place.</summary>
    public abstract StructureScore Estimate(Cept cept, ReadOnlySpan<int> source);

    /// <summary>
    /// What to add to the right word's estimate for its order, if only fillers stand between two words.
    /// </summary>
    public abstract float EstimateJump(Cept left, Cept right, ReadOnlySpan<int> source);

    public void Dispose() => Part.Dispose();
}
