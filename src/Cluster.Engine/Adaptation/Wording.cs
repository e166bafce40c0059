using Cluster.Engine.Text;

namespace Cluster.Engine.Adaptation;

/// <summary>Target text that must come out as the user wrote it.</summary>
/// <param name="Words">Its tokens as a model knows them.</param>
/// <param name="Spelling">The same tokens as they are written, with a mark on every gap that the joiner would set differently.</param>
internal sealed record Wording(string[] Words, string[] Spelling)
{
    public static Wording Of(string text, TextSide target)
    {
        string[] words = target.Tokenize(text, out List<Token> places);
        string[] spelling = new string[words.Length];
        for (int i = 0; i < words.Length; i++)
        {
            spelling[i] = text[places[i].Start..places[i].End];

            // The joiner knows a placeholder only when it is copied, so it must be told the gaps around one.
            if (
                i > 0
                && !target.IsTokenized
                && (places[i].OddGapBefore || places[i].IsPlaceholder || places[i - 1].IsPlaceholder)
            )
            {
                spelling[i] = (places[i - 1].End < places[i].Start ? Spacing.Gap : Spacing.Glue) + spelling[i];
            }
        }

        return new Wording(words, spelling);
    }
}
