using Cluster.Engine.Search;
using Cluster.Engine.Systems;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;
using Cluster.Messages;
using Cluster.Node.Jobs;

namespace Cluster.Node.Workers;

/// <summary>Does what a <see cref="QuickRequest"/> asks with an open model, and makes the reply.</summary>
internal static class QuickAnswers
{
    // These keep the explanation of a very long line from outgrowing a message between nodes.
    private const int MostStepsPerLine = 400;
    private const int MostCharactersPerPhrase = 200;

    public static QuickAnswer Make(QuickRequest request, Translator translator, JobMetrics metrics) =>
        request.Detect ? DetectLanguage(request, translator) : Translate(request, translator, metrics);

    /// <summary>Says how familiar the text is to each of the model's two vocabularies.</summary>
    private static QuickAnswer DetectLanguage(QuickRequest request, Translator translator)
    {
        string text = string.Join(' ', request.Lines);
        return new QuickAnswer
        {
            SourceFamiliarity = Familiarity.Of(text, translator, target: false),
            TargetFamiliarity = Familiarity.Of(text, translator, target: true),
        };
    }

    private static QuickAnswer Translate(QuickRequest request, Translator translator, JobMetrics metrics)
    {
        OpenSystem system = translator.System(request.HasSystem ? request.System : null);
        PreparedLine[] lines = [.. request.Lines.Select(translator.Codec.Prepare)];
        int listLength = 1 + request.Alternatives;
        var search = new SearchRequest(system.Weights, null, listLength) { WithSteps = request.WithSteps };
        metrics.CountTranslated(request.Lines);

        var answer = new QuickAnswer();
        foreach ((int index, LineResult result) in translator.Translate(lines, system, search, align: true).Index())
        {
            QuickLine line = Describe(result, system);
            if (request.WithSteps)
            {
                line.Steps.AddRange(StepsOf(lines[index], result.Translations[0]).Take(MostStepsPerLine));
            }

            answer.Lines.Add(line);
        }

        return answer;
    }

    private static QuickLine Describe(LineResult result, OpenSystem system)
    {
        LineTranslation best = result.Translations[0];
        return new QuickLine
        {
            Translations = { result.Translations.Select(translation => translation.Text) },
            Links = { best.Alignment.SelectMany(link => new[] { link.Source, link.Target }) },
            System = best.BackedOffTo ?? system.Settings.Name,
        };
    }

    /// <summary>The steps of the derivations of all the line's sentences, with the words that each covers.</summary>
    private static IEnumerable<QuickStep> StepsOf(PreparedLine line, LineTranslation translation)
    {
        foreach ((string[] source, Derivation derivation) in line.Segments.Zip(translation.Segments))
        {
            foreach (DerivationStep step in derivation.Steps)
            {
                yield return new QuickStep
                {
                    Source = ToPhrase(source[step.Source]),
                    Target = ToPhrase(derivation.Tokens[step.Target].Select(token => token.Text)),
                    Kind = step.Inverted ? $"{step.Kind}, inverted" : step.Kind,
                    Depth = step.Depth,
                };
            }
        }
    }

    /// <summary>Joins tokens with spaces, without their marks of spacing.</summary>
    private static string ToPhrase(IEnumerable<string> tokens)
    {
        string phrase = string.Join(' ', tokens.Select(token => Spacing.WithoutMarks(token).ToString()));
        return string.Concat(phrase.EnumerateRunes().Take(MostCharactersPerPhrase));
    }
}
