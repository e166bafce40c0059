using System.Globalization;
using Cluster.Engine.Text;
using CsvHelper;
using CsvHelper.Configuration;

namespace Cluster.Engine.Documents.Formats;

/// <summary>
/// Two columns of a CSV or TSV file, as spreadsheets save them. The separator is the one that gives a header, or else
/// two columns.
/// </summary>
internal static class Spreadsheet
{
    // How far down a header may be, under a title.
    private const int HeadRows = 20;

    /// <summary>The rows that are not empty, each with its line.</summary>
    public static IEnumerable<SpreadsheetRow> Read(TextFile file, LanguagePair languages)
    {
        static bool IsPair((string[] Cells, int) row) =>
            row.Cells.Length >= 2 && row.Cells.Skip(2).All(string.IsNullOrWhiteSpace);
        return UnderHeader(file, languages)
            ?? (
                Layouts(file)
                    .Where(layout => layout.Head.Length > 0 && 2 * layout.Head.Count(IsPair) > layout.Head.Length)
                    .OrderByDescending(layout => layout.Head.Count(IsPair))
                    .FirstOrDefault()
                    is ({ } best, _)
                    ? Columns(file, best, 0, 1, whole: true)
                    : throw file.Error(
                        0,
                        $"No row names the two columns, and there are not just two. Add a header row with {languages.From} and {languages.To}."
                    )
            );
    }

    /// <summary>The same if a row names the two columns, and otherwise null.</summary>
    public static IEnumerable<SpreadsheetRow>? UnderHeader(TextFile file, LanguagePair languages)
    {
        foreach ((string separator, var head) in Layouts(file))
        {
            foreach ((string[] cells, int line) in head)
            {
                static bool Starts(string cell, string word) =>
                    cell.Trim().StartsWith(word, StringComparison.OrdinalIgnoreCase) && cell.Length < 20;
                LanguagePlaces found = LanguageNames.Find(cells, languages.From, languages.To);
                (int source, int target) = found.HasBoth
                    ? found
                    : new LanguagePlaces(
                        Array.FindIndex(cells, cell => Starts(cell, "source")),
                        Array.FindIndex(cells, cell => Starts(cell, "target") || Starts(cell, "translation"))
                    );
                if (source >= 0 && target >= 0)
                {
                    return Columns(file, separator, source, target).Where(row => row.Line > line);
                }
            }
        }

        return null;
    }

    /// <summary>The first rows, as each possible separator cuts them.</summary>
    private static IEnumerable<(string Separator, (string[] Cells, int Line)[] Head)> Layouts(TextFile file)
    {
        string[] separators =
            file.Text is ['s', 'e', 'p', '=', var named, ..] ? [$"{named}"]
            : DocumentFormats.ExtensionOf(file.Name) == ".tsv" ? ["\t"]
            : ["\t", ";", ",", "|"];
        return separators.Select(separator =>
            (separator, Rows(file, separator, CsvMode.RFC4180, strict: false).Take(HeadRows).ToArray())
        );
    }

    /// <summary>Tab-separated text often has quotes that quote nothing, and is then read without them.</summary>
    private static IEnumerable<SpreadsheetRow> Columns(
        TextFile file,
        string separator,
        int source,
        int target,
        bool whole = false
    )
    {
        List<(string[] Cells, int Line)> rows;
        try
        {
            rows = [.. Rows(file, separator, CsvMode.RFC4180, strict: true)];
        }
        catch (MtcException) when (separator == "\t")
        {
            rows = [.. Rows(file, separator, CsvMode.NoEscape, strict: false)];
        }

        return rows.Select(row =>
            whole && row.Cells.Skip(2).Any(cell => cell.Length > 0)
                ? throw MtcException.At(
                    file.Name,
                    row.Line,
                    "This row has more cells than the others. Put a cell that has the separator in double quotes."
                )
                : new SpreadsheetRow(
                    row.Cells.ElementAtOrDefault(source) ?? "",
                    row.Cells.ElementAtOrDefault(target) ?? "",
                    row.Line
                )
        );
    }

    private static IEnumerable<(string[] Cells, int Line)> Rows(
        TextFile file,
        string separator,
        CsvMode mode,
        bool strict
    )
    {
        bool misquoted = false;
        var settings = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator,
            Mode = mode,
            HasHeaderRecord = false,
            IgnoreBlankLines = false,
            BadDataFound = bad => misquoted |= bad.Field.StartsWith('"'),
        };
        using var parser = new CsvParser(new StringReader(file.Text), settings);
        for (int line = 1; parser.Read(); line = parser.RawRow + 1)
        {
            string[] cells = parser.Record ?? [];
            if (strict && misquoted)
            {
                throw MtcException.At(
                    file.Name,
                    line,
                    "A cell starts with a double quote that does not end it. Save the file again from its spreadsheet."
                );
            }

            if (!cells.All(string.IsNullOrWhiteSpace))
            {
                yield return (cells, line);
            }
        }
    }
}
