namespace Cluster.Engine.Text;

/// <summary>Numbers the words of a line as a user who knows nothing of our tokens would.</summary>
internal static class WordNumbers
{
    /// <summary>
    /// The word that each character belongs to. Words are split at white space. With <paramref name="byCharacter"/>,
    /// each letter of a script without spaces is a word too, and so is each run of other characters between them.
    /// </summary>
    public static int[] Of(string text, bool byCharacter)
    {
        int[] numbers = new int[text.Length];
        int word = -1;
        bool ended = true;
        for (int i = 0; i < text.Length; i++)
        {
            int c = Characters.At(text, i);
            if (char.IsWhiteSpace(text[i]))
            {
                ended = true;
            }
            else if (!byCharacter || word < 0 || !(char.IsLowSurrogate(text[i]) || Characters.IsTrailer(c)))
            {
                bool alone = byCharacter && Characters.IsUnspaced(c);
                word += ended || alone ? 1 : 0;
                ended = alone;
            }

            numbers[i] = word;
        }

        return numbers;
    }
}
