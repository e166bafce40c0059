using Cluster.Engine.Models;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>A word as a network sees it. Its embedding is the sum of one for its id and one for its ending.</summary>
/// <param name="Id">Its id in its side's vocabulary.</param>
/// <param name="Ending">
/// A hash of its last two letters and of whether it has a capital, which is all that a network knows of a rare word.
/// </param>
internal readonly record struct NetworkWord(int Id, int Ending)
{
    /// <summary>The number of values that <see cref="Ending"/> can have.</summary>
    public const int Endings = 1024;

    // A shorter word is too short to have an ending.
    private const int ShortestWithEnding = 4;

    // The hash's input has the capital in its lowest bit, and above that 16 bits for each letter.
    private const int LastLetterShift = 1;
    private const int SecondLastLetterShift = LastLetterShift + 16;

    public static NetworkWord Start => new(Vocabulary.SentenceStart, Ending: 0);

    public static NetworkWord End => new(Vocabulary.SentenceEnd, Ending: 0);

    /// <summary>Stored networks depend on how this computes the ending.</summary>
    public static NetworkWord Of(int id, ReadOnlySpan<char> text)
    {
        if (text.Length < ShortestWithEnding)
        {
            return new NetworkWord(id, Ending: 0);
        }

        ulong letters = ((ulong)text[^2] << SecondLastLetterShift) | ((ulong)text[^1] << LastLetterShift);
        ulong capital = char.IsUpper(text[0]) ? 1UL : 0;
        return new NetworkWord(id, (int)(SeededRandom.Mix(letters | capital) % Endings));
    }
}
