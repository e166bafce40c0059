namespace Cluster.Engine.Primitives;

/// <summary>A link between a source word and a target word, both counted from 0.</summary>
internal readonly record struct WordLink(int Source, int Target) : IComparable<WordLink>
{
    public int CompareTo(WordLink other) => Source != other.Source ? Source - other.Source : Target - other.Target;

    public override string ToString() => $"{Source}-{Target}";
}
