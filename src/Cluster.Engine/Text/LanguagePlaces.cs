namespace Cluster.Engine.Text;

/// <summary>Where the source and the target language are in a list of tags. One that is missing is at -1.</summary>
internal readonly record struct LanguagePlaces(int Source, int Target)
{
    public bool HasBoth => Source >= 0 && Target >= 0;
}
