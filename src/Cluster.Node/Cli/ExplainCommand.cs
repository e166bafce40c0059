using System.CommandLine;
using Cluster.Engine;
using Cluster.Engine.Search;
using Cluster.Engine.Systems;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;
using Spectre.Console;

namespace Cluster.Node.Cli;

/// <summary><c>mtc explain</c>: how a translation was put together, what its score is made of, and what came next.</summary>
internal static class ExplainCommand
{
    private const int Alternatives = 4;

    public static Command Create()
    {
        var model = CommonOptions.Required("--model", "DIR", "The model folder.");
        var (system, brackets) = (ModelOptions.System(), ModelOptions.Brackets());
        var sentence = new Argument<string[]>("SENTENCE")
        {
            Description = "The text to translate.",
            Arity = ArgumentArity.OneOrMore,
        };
        var command = new Command("explain", "Show how a sentence is translated.")
        {
            model,
            system,
            brackets,
            sentence,
        };
        command.SetAction(call =>
        {
            using Translator translator = Translator.Open(call.GetRequiredValue(model));
            var settings = new TranslationSettings(call.GetValue(system), Brackets: call.GetBracketing(brackets));
            settings.Check(translator.Manifest);
            string text = string.Join(' ', call.GetRequiredValue(sentence));
            if (
                settings.Brackets == Bracketing.Given
                && BracketedLine.Parse(text, unspaced: false).Mistake is { } mistake
            )
            {
                throw new MtcException($"In the sentence, {mistake}");
            }

            OpenSystem chosen = translator.System(settings.System);
            PreparedLine line = translator.Codec.Prepare(text, settings.Brackets);
            var request = new SearchRequest(chosen.Weights, null, 1 + Alternatives)
            {
                WithSteps = true,
                Brackets = settings.Brackets,
            };
            Print(line, chosen, translator.Translate([line], chosen, request, align: false).Single().Translations);
        });
        return command;
    }

    private static void Print(PreparedLine line, OpenSystem system, IReadOnlyList<LineTranslation> translations)
    {
        LineTranslation best = translations[0];
        using StreamWriter output = Terminal.OpenOutput();
        output.WriteLine(best.Text);
        if (best.BackedOffTo is { } other)
        {
            output.WriteLine(
                system.Kind.CombinesOthers
                    ? $"Chosen from the list of {other}."
                    : $"Outside the coverage of {system.Settings.Name}, so {other} translated it."
            );
        }

        foreach (
            (string[] source, Derivation derivation) in line
                .Segments.Zip(best.Segments)
                .Where(segment => segment.Second.Steps.Any(step => step.Depth > 0))
        )
        {
            output.WriteLine(TreeNotation.Write(source, derivation));
        }

        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(output), Ansi = AnsiSupport.No }
        );
        console.Profile.Width = Console.IsOutputRedirected ? 200 : Math.Max(60, Console.WindowWidth);
        console.Write(
            Table(
                ["Source", "Target", "Step", "Score"],
                line.Segments.Zip(best.Segments)
                    .SelectMany(segment =>
                        segment.Second.Steps.Select(step =>
                            new[]
                            {
                                string.Join(' ', segment.First[step.Source]),
                                string.Join(' ', segment.Second.Tokens[step.Target].Select(token => token.Text)),
                                new string('·', step.Depth) + step.Kind + (step.Inverted ? ", inverted" : ""),
                                $"{step.Score, 9:F3}",
                            }
                        )
                    )
            )
        );
        console.Write(
            Table(
                ["Feature", "Value", "Weight", "Score"],
                system
                    .Settings.Weights.Select(
                        (weight, i) =>
                            new[]
                            {
                                weight.Name,
                                $"{best.Feature(i), 9:F3}",
                                $"{weight.Value, 9:F3}",
                                $"{(best.Feature(i) * weight.Value) + 0, 9:F3}",
                            }
                    )
                    .Append(["total", "", "", $"{best.Score, 9:F3}"])
            )
        );
        if (translations.Count > 1)
        {
            console.Write(
                Table(
                    ["Alternative", "Score"],
                    translations.Skip(1).Select(next => new[] { next.Text, $"{next.Score, 9:F3}" })
                )
            );
        }
    }

    // Cells are Text and not markup, so brackets in a sentence stay brackets.
    private static Table Table(string[] columns, IEnumerable<string[]> rows)
    {
        Table table = new Table().Border(TableBorder.Rounded).AddColumns(columns);
        foreach (string[] row in rows)
        {
            table.AddRow(row.Select(cell => new Text(cell)));
        }

        return table;
    }
}
