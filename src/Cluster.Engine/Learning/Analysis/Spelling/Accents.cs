using System.Globalization;
using System.Text;

namespace Cluster.Engine.Learning.Analysis.Spelling;

/// <summary>
/// Takes the accents off Latin letters. Other scripts are left alone, because their marks are vowels.
/// </summary>
internal static class Accents
{
    // The letters of Unicode's blocks Latin-1 Supplement, Latin Extended-A and Latin Extended-B.
    private const char FirstAccented = 'À';
    private const char LastAccented = 'ɏ';

    public static bool AreIn(string text) => Remove(text) != text;

    public static string Remove(string text) =>
        text.AsSpan().ContainsAnyInRange(FirstAccented, LastAccented) ? string.Concat(text.Select(BaseLetter)) : text;

    private static char BaseLetter(char character)
    {
        if (character is < FirstAccented or > LastAccented)
        {
            return character;
        }

        string decomposed = character.ToString().Normalize(NormalizationForm.FormD);
        bool hasMark =
            decomposed.Length > 1 && char.GetUnicodeCategory(decomposed[1]) == UnicodeCategory.NonSpacingMark;
        return hasMark ? decomposed[0] : character;
    }
}
