using Cluster.Messages;
using Google.Protobuf;

namespace Cluster.Node.Api;

/// <summary>A language, and how familiar a text is to a model's vocabulary of it, from 0 to 1.</summary>
internal sealed record LanguageMatch(string Language, double Familiarity);

/// <summary>
/// Tells which of the pushed models' languages a text may be in. There is no classifier: a worker compares the text
/// with what a model knows of its source language and of its target language.
/// </summary>
internal sealed class LanguageDetector(
    IClusterApi cluster,
    ModelListCache models,
    Func<QuickRequest, Task<QuickAnswer>> askWorker
)
{
    /// <summary>How many characters of the text's beginning are compared.</summary>
    private const int SampleLength = 1000;

    /// <summary>Each language of the models once, best first.</summary>
    public async Task<LanguageMatch[]> DetectAsync(string text)
    {
        string sample = string.Concat(text.EnumerateRunes().Take(SampleLength));
        List<LanguageMatch> matches = [];
        HashSet<string> scored = [];
        foreach (ModelInfo model in await models.GetRecentAsync())
        {
            if (scored.Contains(model.From) && scored.Contains(model.To))
            {
                continue;
            }

            var request = new QuickRequest
            {
                Manifest = UnsafeByteOperations.UnsafeWrap(await cluster.GetManifestAsync(model.Name)),
                Detect = true,
                Lines = { sample },
            };
            QuickAnswer answer = await askWorker(request);
            matches.Add(new LanguageMatch(model.From, answer.SourceFamiliarity));
            matches.Add(new LanguageMatch(model.To, answer.TargetFamiliarity));
            scored.Add(model.From);
            scored.Add(model.To);
        }

        return [.. matches.OrderByDescending(match => match.Familiarity).DistinctBy(match => match.Language)];
    }
}
