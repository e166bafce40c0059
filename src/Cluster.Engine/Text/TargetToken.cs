namespace Cluster.Engine.Text;

/// <summary>A token of a segment's translation.</summary>
/// <param name="Text">Its spelling in the model.</param>
/// <param name="CopyOf">
/// The index in the segment of the source token that it copies untranslated, or <see cref="NoCopy"/>.
/// </param>
/// <param name="Sources">The indexes in the segment of the source tokens that it is aligned to.</param>
internal readonly record struct TargetToken(string Text, int CopyOf, IReadOnlyList<int> Sources)
{
    public const int NoCopy = -1;

    public bool IsCopy => CopyOf >= 0;
}
