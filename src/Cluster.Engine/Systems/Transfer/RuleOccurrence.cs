using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// One occurrence of a transfer rule in the corpus. A corpus has millions, so each is a small struct. It has the hashes
/// by which occurrences are grouped and counted, and enough to find the rule's units again if it turns out to be kept.
/// </summary>
internal readonly struct RuleOccurrence
{
    // The indexes of a snippet's units are packed into one integer, a byte each, with the last unit lowest. They are
    // counted from 1, so that a byte of 0 means no unit. Parsed sentences are short enough for that.
    private const int BitsPerUnit = 8;
    private const ulong UnitMask = (1 << BitsPerUnit) - 1;

    private readonly ulong _sourceUnits;
    private readonly ulong _targetUnits;

    public RuleOccurrence(int pairIndex, ParsedPair pair, SnippetPair rule)
    {
        PairIndex = pairIndex;
        _sourceUnits = Pack(rule.Source);
        _targetUnits = Pack(rule.Target);
        SourcePredicates = PhraseHash.Of(pair.KeyByPredicates(rule.Source));
        SourceForms = PhraseHash.Of(pair.KeyByForms(rule.Source));
        TargetPredicates = PhraseHash.Empty;
        TargetForms = PhraseHash.Empty;
        foreach (int unit in rule.Target)
        {
            TargetPredicates = PhraseHash.Extend(TargetPredicates, pair.TargetPredicates[unit]);
            TargetForms = PhraseHash.Extend(TargetForms, (int)PhraseHash.Of(pair.TokensOf(unit)));
        }
    }

    /// <summary>The index of its <see cref="ParsedPair"/>.</summary>
    public int PairIndex { get; }

    /// <summary>A hash of its source snippet, whatever the forms of the words.</summary>
    public ulong SourcePredicates { get; }

    /// <summary>A hash of its source snippet, with the forms that the words had.</summary>
    public ulong SourceForms { get; }

    /// <summary>A hash of its target predicates.</summary>
    public ulong TargetPredicates { get; }

    /// <summary>A hash of its target words.</summary>
    public ulong TargetForms { get; }

    public bool HasOneSourceUnit => _sourceUnits <= UnitMask;

    public int[] SourceUnits() => Unpack(_sourceUnits);

    public SnippetPair Units() => new(Unpack(_sourceUnits), Unpack(_targetUnits));

    private static ulong Pack(int[] units)
    {
        ulong bits = 0;
        foreach (int unit in units)
        {
            bits = (bits << BitsPerUnit) | (uint)(unit + 1);
        }

        return bits;
    }

    private static int[] Unpack(ulong bits)
    {
        if (bits == 0)
        {
            return [];
        }

        int last = (int)(bits & UnitMask) - 1;
        return [.. Unpack(bits >> BitsPerUnit), last];
    }
}
