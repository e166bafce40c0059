namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>
/// Where a network's weights lie in one array: two matrices, and then rows of embeddings. Words past the numbers given
/// share the row of the unknown word. Stored models depend on all of it.
/// </summary>
internal readonly record struct NetworkLayout(int GivenWords, int ProducedWords)
{
    public const int Embedding = 64;

    /// <summary>The hidden layer sees this many given words on each side.</summary>
    public const int Sight = 3;
    public const int Slots = Step.History + (2 * Sight) + 1;

    /// <summary>After the words' embeddings come flags: the covered places, the last jump, and one that is always set.</summary>
    public const int Flags = Slots * Embedding;
    public const int Inputs = Flags + 32;
    public const int Hidden = 192;

    /// <summary>One embedding asks for the word, and one for the jump.</summary>
    public const int Outputs = 2 * Embedding;
    public const int SecondMatrix = Inputs * Hidden;
    public const int Dense = SecondMatrix + (Hidden * Outputs);

    /// <summary>The row of all the words that are not among the choices.</summary>
    public const int OtherRow = 0;

    private const int Steering = 1024;
    private const int FirstTable = 1 + (2 * Step.Jumps) + Steering;

    public int Rows => FirstTable + (2 * Side);

    public int Length => Dense + (Rows * Embedding);

    private int Side => GivenWords + ProducedWords + (2 * NetworkWord.Endings);

    public static int JumpRow(int jump, bool covered) => 1 + (2 * jump) + (covered ? 1 : 0);

    /// <summary>What a frequent word adds to the question of where the next one comes from.</summary>
    public static int SteeringRow(NetworkWord word) => 1 + (2 * Step.Jumps) + (word.Id < Steering ? word.Id : 0);

    /// <summary>The two rows whose sum stands for a word, as an input or as an answer.</summary>
    public (int Word, int Ending) RowsOf(NetworkWord word, bool given, bool answer)
    {
        int first = FirstTable + (answer ? Side : 0) + (given ? 0 : GivenWords + NetworkWord.Endings);
        return (
            first + NetworkWord.Endings + (word.Id < (given ? GivenWords : ProducedWords) ? word.Id : 0),
            first + word.Ending
        );
    }

    public (int Word, int Ending) InputRows(in Step step, int slot) =>
        slot < Step.History
            ? RowsOf(step.Before[slot], given: false, answer: false)
            : RowsOf(step.Window[slot - Step.History + Step.Reach - Sight], given: true, answer: false);
}
