using Cluster.Engine.Adaptation;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Work;

namespace Cluster.Engine.Training;

/// <summary>Lines that translate each other, and what to call them in messages.</summary>
internal sealed record Bitext(string Name, IReadOnlyList<string> Source, IReadOnlyList<string> Target)
{
    /// <summary>For systems that can do without parallel text.</summary>
    public static Bitext None { get; } = new("", [], []);

    public static Bitext Read(string source, string target, string? encoding, WorkContext work)
    {
        IReadOnlyList<string>[] sides = ParallelText.Read([source, target], encoding, work);
        return new Bitext($"{source} and {target}", sides[0], sides[1]);
    }

    /// <summary>The pairs on these lines, which are counted from 0.</summary>
    public Bitext Select(int[] lines) =>
        new(Name, [.. lines.Select(line => Source[line])], [.. lines.Select(line => Target[line])]);

    public List<TextPair> ToPairs() => [.. Source.Zip(Target, (source, target) => new TextPair(source, target))];
}
