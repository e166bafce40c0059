namespace Cluster.Engine.Systems.Common.Channel;

/// <summary>The entries that can translate one run of a sentence's tokens.</summary>
/// <param name="Start">The first token.</param>
/// <param name="End">The token after the last.</param>
/// <param name="Entries">At least one. The user's come before learned ones, and each kind is best first.</param>
internal readonly record struct SpanEntries(int Start, int End, Entry[] Entries)
{
    public int Length => End - Start;

    /// <summary>Whether it is one token that has no translation, so that its only entry copies it.</summary>
    public bool IsCopied => Entries[0].IsCopy;
}
