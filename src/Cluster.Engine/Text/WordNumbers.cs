namespace Cluster.Engine.Text;

/// <summary>
/// Numbers the words of a line as a user who knows nothing of our tokens would. The alignments that mtc gives out refer
/// to these numbers.
/// </summary>
internal static class WordNumbers
{
    /// <summary>
    /// The number, from 0, of the word that each character belongs to. Words are split at white space, which itself
    /// gets the number of the word before it. With <paramref name="byCharacter"/>, each letter of a script without
    /// spaces is a word too, and so is each run of other characters between such letters.
    /// </summary>
    public static int[] Of(string text, bool byCharacter)
    {
        int[] numbers = new int[text.Length];
        int word = -1;
        bool wordEnded = true;
        for (int i = 0; i < text.Length; i++)
        {
            int c = Characters.At(text, i);
            bool completesCharacter =
                byCharacter && word >= 0 && (char.IsLowSurrogate(text[i]) || Characters.IsTrailer(c));
            if (char.IsWhiteSpace(text[i]))
            {
                wordEnded = true;
            }
            else if (!completesCharacter)
            {
                bool isWordByItself = byCharacter && Characters.IsUnspaced(c);
                if (wordEnded || isWordByItself)
                {
                    word++;
                }

                wordEnded = isWordByItself;
            }

            numbers[i] = word;
        }

        return numbers;
    }
}
