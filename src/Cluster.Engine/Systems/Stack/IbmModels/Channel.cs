using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>Natural log probabilities of where source words stand, and of how many each target word produces.</summary>
internal readonly record struct Structure(float Order, float Fertility);

/// <summary>
/// An IBM model (Brown, Della Pietra, Della Pietra and Mercer, 1993) of how a target sentence produced the source.
/// It scores the structure of a whole translation exactly, and guesses at it for a search that has only some of the words.
/// Read-only, so threads share it.
/// </summary>
internal abstract class Channel : IDisposable
{
    protected Channel(string path, PartFormat format)
    {
        Part = new MappedPart(path, format);
        Lexicon = new ChannelLexicon(Part);
    }

    public ChannelLexicon Lexicon { get; }

    protected MappedPart Part { get; }

    /// <summary>Scores the word at a position of a whole translation.</summary>
    public abstract Structure Score(ReadOnlySpan<Cept> target, int position, ReadOnlySpan<int> source);

    /// <summary>Scores the empty word, which produced <paramref name="count"/> of the source's words.</summary>
    public abstract Structure ScoreEmpty(int count, int sourceLength);

    /// <summary>What a word can expect if it stands in a usual place.</summary>
    public abstract Structure Estimate(Cept cept, ReadOnlySpan<int> source);

    /// <summary>What the order gains over the estimate if only fillers stand between two words.</summary>
    public abstract float Jump(Cept left, Cept right, ReadOnlySpan<int> source);

    public void Dispose() => Part.Dispose();
}
