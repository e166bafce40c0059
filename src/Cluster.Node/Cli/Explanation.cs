using Cluster.Engine.Models;
using Cluster.Engine.Search;
using Cluster.Engine.Systems;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;
using Spectre.Console;

namespace Cluster.Node.Cli;

/// <summary>
/// What <c>mtc explain</c> prints: the best translation, its tree if it has one, and tables of the steps that made it,
/// of what each feature added to its score, and of the next best translations.
/// </summary>
internal sealed class Explanation(PreparedLine line, OpenSystem system, LineResult result)
{
    private const int WidthWhenRedirected = 200;
    private const int LeastWidth = 60;

    private LineTranslation Best => result.Best;

    public void Write(TextWriter output)
    {
        output.WriteLine(Best.Text);
        WriteOtherSystem(output);
        WriteTrees(output);

        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(output), Ansi = AnsiSupport.No }
        );
        console.Profile.Width = Console.IsOutputRedirected
            ? WidthWhenRedirected
            : Math.Max(LeastWidth, Console.WindowWidth);
        console.Write(StepsTable());
        console.Write(FeaturesTable());
        if (result.Translations.Count > 1)
        {
            console.Write(AlternativesTable());
        }
    }

    private static Table NewTable(params string[] columns) =>
        new Table().Border(TableBorder.Rounded).AddColumns(columns);

    // Cells are plain text and not Spectre's markup, so that brackets in a sentence stay brackets.
    private static void AddRow(Table table, params string[] cells) =>
        table.AddRow(cells.Select(cell => new Text(cell)));

    private static string Format(double number) => $"{number, 9:F3}";

    /// <summary>A dot for each level of the tree, and then the kind of the step.</summary>
    private static string Describe(DerivationStep step)
    {
        string kind = new string('·', step.Depth) + step.Kind;
        return step.Inverted ? $"{kind}, inverted" : kind;
    }

    private void WriteOtherSystem(TextWriter output)
    {
        if (Best.BackedOffTo is not { } other)
        {
            return;
        }

        if (system.Kind.CombinesOthers)
        {
            output.WriteLine($"Chosen from the list of {other}.");
        }
        else
        {
            output.WriteLine($"Outside the coverage of {system.Settings.Name}, so {other} translated it.");
        }
    }

    private void WriteTrees(TextWriter output)
    {
        foreach ((string[] source, Derivation derivation) in line.Segments.Zip(Best.Segments))
        {
            bool isTree = derivation.Steps.Any(step => step.Depth > 0);
            if (isTree)
            {
                output.WriteLine(TreeNotation.Write(source, derivation));
            }
        }
    }

    private Table StepsTable()
    {
        Table table = NewTable("Source", "Target", "Step", "Score");
        foreach ((string[] source, Derivation derivation) in line.Segments.Zip(Best.Segments))
        {
            foreach (DerivationStep step in derivation.Steps)
            {
                string sourceWords = string.Join(' ', source[step.Source]);
                string targetWords = string.Join(' ', derivation.Tokens[step.Target].Select(token => token.Text));
                AddRow(table, sourceWords, targetWords, Describe(step), Format(step.Score));
            }
        }

        return table;
    }

    private Table FeaturesTable()
    {
        Table table = NewTable("Feature", "Value", "Weight", "Score");
        foreach ((int index, FeatureWeight weight) in system.Settings.Weights.Index())
        {
            float value = Best.Feature(index);

            // Adding 0 turns a negative zero into a plain one, which is printed without a sign.
            double score = (value * weight.Value) + 0;
            AddRow(table, weight.Name, Format(value), Format(weight.Value), Format(score));
        }

        AddRow(table, "total", "", "", Format(Best.Score));
        return table;
    }

    private Table AlternativesTable()
    {
        Table table = NewTable("Alternative", "Score");
        foreach (LineTranslation alternative in result.Translations.Skip(1))
        {
            AddRow(table, alternative.Text, Format(alternative.Score));
        }

        return table;
    }
}
