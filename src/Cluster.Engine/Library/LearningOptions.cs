using Cluster.Engine.Adaptation;
using Cluster.Engine.Documents;
using Cluster.Engine.Models;
using Cluster.Engine.Training;
using Cluster.Engine.Training.Teaching;
using Cluster.Engine.Work;

namespace Cluster.Engine.Library;

/// <summary>What <see cref="ModelFolder.Learn"/> teaches a model. All that is given makes one change.</summary>
public sealed class LearningOptions : WorkOptions
{
    /// <summary>Sentences with their correct translations, which every system then gives for them.</summary>
    public ParallelCorpus? Corrections { get; init; }

    /// <summary>Terms to force from now on.</summary>
    public Glossary? Terms { get; init; }

    /// <summary>Translation patterns, one a line, for a model that has the system <c>pattern</c>.</summary>
    public TextSource? Patterns { get; init; }

    internal bool IsEmpty => Corrections is null && Terms is not { Count: > 0 } && Patterns is null;

    /// <summary>Reads what is to be learned, and teaches it to the model in a folder.</summary>
    internal Learned Teach(string folder, WorkContext work)
    {
        ModelManifest model = ModelManifest.Read(folder);
        var languages = new LanguagePair(model.From, model.To, model.Tokenized);
        LoadedCorpus? corrections = Corrections?.Pairs.Read(languages, Encoding, work);
        var request = new LearnRequest(
            Pairs: corrections?.Text.ToPairs(),
            Terms: Terms?.Pairs,
            Patterns: Patterns is null ? null : ReadPatterns(Patterns, work)
        );

        Learned learned = LocalLearning.Learn(folder, request, work);
        IEnumerable<string> skippedEntries = corrections?.SkipReport ?? [];
        return learned with { Report = [.. learned.Report, .. skippedEntries] };
    }

    private PatternFile ReadPatterns(TextSource source, WorkContext work)
    {
        var file = new PatternFile(source.Lines.NameOr("The text of patterns"), [.. source.Lines.Read(Encoding, work)]);
        if (!file.Entries.Any())
        {
            throw new MtcException(
                $"{file.Name} has no pattern. Write one a line, such as `to leave * = de quitter *`."
            );
        }

        return file;
    }
}
