using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// Where a <see cref="PhraseOption"/> came from, so that its unweighted scores and its word links can be read again for
/// the few options that reach the output. It is one number, because options must be small.
/// </summary>
internal readonly struct OptionOrigin
{
    // A table's offsets are not negative, and the indexes of entries count downwards from below this.
    private const long CopyCode = -1;

    private readonly long _code;

    private OptionOrigin(long code) => _code = code;

    /// <summary>The origin of an option that copies its source word.</summary>
    public static OptionOrigin Copy => new(CopyCode);

    public bool IsCopy => _code == CopyCode;

    public bool IsEntry => _code < CopyCode;

    public long TableOffset => _code;

    public int EntryIndex => (int)(CopyCode - 1 - _code);

    /// <summary>The origin of an option that is read in place from the phrase table.</summary>
    public static OptionOrigin InTable(long offset) => new(offset);

    /// <summary>The origin of an option made from a <see cref="PhraseEntry"/> that the store keeps.</summary>
    public static OptionOrigin Entry(int index) => new(CopyCode - 1 - index);
}
