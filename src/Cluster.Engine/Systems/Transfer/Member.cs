namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// One of the constituents that the <see cref="Generator"/> puts in order when a rule is applied: either a unit that
/// the rule makes, or the translation of a dependent that it leaves open.
/// </summary>
/// <param name="Source">The source unit that it stands for, or <see cref="None"/> for a word with no link.</param>
/// <param name="Governor">The index of the rule's unit that it depends on, or <see cref="None"/>.</param>
/// <param name="Function">What it is to that unit.</param>
internal readonly record struct Member(int Source, int Governor, string Function)
{
    public const int None = -1;
}
