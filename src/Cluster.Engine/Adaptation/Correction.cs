using Cluster.Engine.Search;
using Cluster.Engine.Text;

namespace Cluster.Engine.Adaptation;

/// <summary>The translation that a user gave for some text.</summary>
/// <param name="Text">The translation as the user wrote it.</param>
/// <param name="Tokens">Its tokens, with their links to the source.</param>
/// <param name="Change">The number of the change that it came with.</param>
internal sealed record Correction(string Text, TargetToken[] Tokens, int Change)
{
    /// <summary>The kind of a derivation's step that comes from a correction.</summary>
    public const string Kind = "corrected";

    /// <summary>
    /// Whether the correction can stand beside the terms of its sentence. The user's latest word counts, so it must
    /// contain every term that was given after it.
    /// </summary>
    public bool Satisfies(IEnumerable<ForcedTerm> terms) =>
        terms.All(term => term.Change <= Change || Contains(term.Spelling));

    private bool Contains(string[] words)
    {
        for (int start = 0; start + words.Length <= Tokens.Length; start++)
        {
            if (HasWordsAt(start, words))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Compares tokens whatever their case and spacing.</summary>
    private bool HasWordsAt(int start, string[] words)
    {
        for (int i = 0; i < words.Length; i++)
        {
            ReadOnlySpan<char> written = Spacing.WithoutMarks(Tokens[start + i].Text);
            if (!written.Equals(Spacing.WithoutMarks(words[i]), StringComparison.OrdinalIgnoreCase))
            {
                return false;
            }
        }

        return true;
    }
}
