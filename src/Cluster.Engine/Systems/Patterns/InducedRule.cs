using Cluster.Engine.Search.Forests;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>
/// An induced pattern that has been scored, but that stays packed in its table until search needs it.
/// </summary>
/// <param name="Estimate">Its weighted score, with the language model's score for its words alone.</param>
/// <param name="Offset">Where its record starts in the table.</param>
/// <param name="FirstGap">The place of the first gap in its source, or -1 if it has none.</param>
/// <param name="LastGap">The place of the last gap, which is the first if it has only one.</param>
internal readonly record struct InducedRule(float Estimate, long Offset, sbyte FirstGap, sbyte LastGap)
{
    /// <summary>The rule, once <see cref="RuleStore.Unpack"/> has made it.</summary>
    public Rule? Unpacked { get; init; }

    public int GapCount
    {
        get
        {
            if (FirstGap < 0)
            {
                return 0;
            }

            return FirstGap == LastGap ? 1 : 2;
        }
    }

    /// <summary>Puts higher estimates first, and equal ones in the order of the table.</summary>
    public static int CompareBestFirst(InducedRule one, InducedRule other) =>
        one.Estimate != other.Estimate ? other.Estimate.CompareTo(one.Estimate) : one.Offset.CompareTo(other.Offset);
}
