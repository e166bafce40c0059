using Cluster.Engine.Models;

namespace Cluster.Engine.Library;

/// <summary>What one version of a model is: its languages and its systems.</summary>
public sealed class ModelDescription
{
    internal ModelDescription(ModelManifest manifest)
    {
        From = manifest.From;
        To = manifest.To;
        Tokenized = manifest.Tokenized;
        Version = manifest.Version;
        Systems = [.. manifest.Systems.Select(system => new SystemDescription(system))];
        DefaultSystem = manifest.Systems.Count > 0 ? manifest.System(null).Name : null;
    }

    /// <summary>The source language's code.</summary>
    public string From { get; }

    /// <summary>The target language's code.</summary>
    public string To { get; }

    /// <summary>Whether the model takes and gives text that is already split at spaces.</summary>
    public bool Tokenized { get; }

    /// <summary>A hash of the whole model, which changes whenever training, tuning or learning changes that.</summary>
    public string Version { get; }

    /// <summary>The ways in which the model can translate. A model of treebanks alone has none.</summary>
    public IReadOnlyList<SystemDescription> Systems { get; }

    /// <summary>The name of the system that scored best on the dev set, or null if there is no system.</summary>
    public string? DefaultSystem { get; }
}
