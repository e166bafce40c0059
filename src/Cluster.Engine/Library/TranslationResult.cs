using Cluster.Engine.Models;
using Cluster.Engine.Translating;

namespace Cluster.Engine.Library;

/// <summary>What a model made of one line. It stays valid after the model is disposed.</summary>
public sealed class TranslationResult
{
    internal TranslationResult(string source, LineResult result, SystemSettings system)
    {
        Source = source;
        Nbest = [.. result.Translations.Select(translation => new TranslationCandidate(translation, system))];
        System = result.Best.BackedOffTo ?? system.Name;
        InCoverage = result.Best.InCoverage;
    }

    /// <summary>The line as it was given.</summary>
    public string Source { get; }

    /// <summary>The text of the best translation.</summary>
    public string Text => Best.Text;

    /// <summary>The best translation, with its score, word alignment and features.</summary>
    public TranslationCandidate Best => Nbest[0];

    /// <summary>
    /// Distinct translations, best first. There is at least one, and at most <see cref="TranslationOptions.Nbest"/>.
    /// </summary>
    public IReadOnlyList<TranslationCandidate> Nbest { get; }

    /// <summary>
    /// The system that made the best translation. It differs from the one asked for if that handed the line to another.
    /// </summary>
    public string System { get; }

    /// <summary>
    /// Whether the system could translate the whole line by its own means. In <c>phrase</c> it is false if a word was
    /// copied for want of a translation.
    /// </summary>
    public bool InCoverage { get; }
}
