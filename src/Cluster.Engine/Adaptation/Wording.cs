using Cluster.Engine.Text;

namespace Cluster.Engine.Adaptation;

/// <summary>
/// Target text that must come out exactly as the user wrote it, in the two forms that translation needs.
/// </summary>
/// <param name="Words">Its tokens as a model knows them, for the language model to score.</param>
/// <param name="Spelling">
/// The same tokens as they are written, with a mark on every gap that the <see cref="Joiner"/> would set differently.
/// </param>
internal sealed record Wording(string[] Words, string[] Spelling)
{
    public static Wording Of(string text, TextSide target)
    {
        string[] words = target.Tokenize(text, out List<Token> places);
        string[] spelling = new string[words.Length];
        for (int i = 0; i < words.Length; i++)
        {
            spelling[i] = text[places[i].Start..places[i].End];
            if (i > 0 && !target.IsTokenized && GapNeedsMark(places[i - 1], places[i]))
            {
                bool hasSpace = places[i - 1].End < places[i].Start;
                spelling[i] = (hasSpace ? Spacing.Gap : Spacing.Glue) + spelling[i];
            }
        }

        return new Wording(words, spelling);
    }

    /// <summary>The same words written in capitals, except for placeholders.</summary>
    public Wording InCapitals(Language language)
    {
        string[] capitals = new string[Spelling.Length];
        for (int i = 0; i < capitals.Length; i++)
        {
            capitals[i] = Words[i] == Placeholder.Token ? Spelling[i] : Casing.Upper(Spelling[i], language);
        }

        return this with
        {
            Spelling = capitals,
        };
    }

    // The joiner knows a placeholder only when it is copied from the source, so it must be told the gaps around one.
    private static bool GapNeedsMark(Token left, Token right) =>
        right.OddGapBefore || left.IsPlaceholder || right.IsPlaceholder;
}
