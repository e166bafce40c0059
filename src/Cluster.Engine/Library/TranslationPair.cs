using Cluster.Engine.Adaptation;

namespace Cluster.Engine.Library;

/// <summary>A sentence or a term, with its translation.</summary>
public sealed class TranslationPair
{
    /// <summary>Makes a pair.</summary>
    /// <param name="source">The text in the source language.</param>
    /// <param name="target">Its translation.</param>
    public TranslationPair(string source, string target)
    {
        Source = Arguments.NotNull(source);
        Target = Arguments.NotNull(target);
    }

    /// <summary>The text in the source language.</summary>
    public string Source { get; }

    /// <summary>Its translation.</summary>
    public string Target { get; }

    internal static TranslationPair Of(TextPair pair) => new(pair.Source, pair.Target);

    internal TextPair ToTextPair() => new(Source, Target);
}
