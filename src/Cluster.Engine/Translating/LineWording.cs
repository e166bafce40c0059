using Cluster.Engine.Search;
using Cluster.Engine.Text;

namespace Cluster.Engine.Translating;

/// <summary>What a user's glossaries, memories and corrections say about one line.</summary>
/// <param name="Terms">For each segment, the stretches whose translations are forced.</param>
/// <param name="Corrected">For each segment, the user's own translation, or null if it must be searched.</param>
/// <param name="Text">The user's translation of the whole line, exactly as written, or null if there is none.</param>
internal sealed record LineWording(ForcedTerm[][] Terms, Derivation?[] Corrected, string? Text)
{
    /// <summary>
    /// Whether the system has learned <see cref="Text"/> in its own way, and so is left to find it by search.
    /// </summary>
    public bool IsLeftToSearch { get; init; }

    /// <summary>Puts the user's exact text in place of the text that was joined from tokens.</summary>
    public List<LineTranslation> Respell(List<LineTranslation> found)
    {
        if (Text is null)
        {
            return found;
        }

        if (!IsLeftToSearch)
        {
            return [found[0] with { Text = Text }];
        }

        IEnumerable<LineTranslation> respelled = found.Select(translation =>
            DiffersOnlyInSpacesOrCase(translation.Text, Text) ? translation with { Text = Text } : translation
        );
        return [.. respelled.DistinctBy(translation => translation.Text)];
    }

    private static bool DiffersOnlyInSpacesOrCase(string first, string second) =>
        WithoutSpaces(first).Equals(WithoutSpaces(second), StringComparison.OrdinalIgnoreCase);

    private static string WithoutSpaces(string text) => string.Concat(Words.Split(text));
}
