namespace Cluster.Engine.Documents.Formats;

/// <summary>Declares CSV and TSV files, in which <see cref="Spreadsheet"/> finds a column for each language.</summary>
internal sealed class SpreadsheetFormat(string name, string extension) : ICorpusFormat
{
    public static SpreadsheetFormat Csv { get; } = new("CSV", ".csv");

    public static SpreadsheetFormat Tsv { get; } = new("TSV", ".tsv");

    public string Name => name;

    public IReadOnlyList<string> Extensions { get; } = [extension];

    public void ReadPairs(TextFile file, CorpusBuilder corpus)
    {
        foreach (SpreadsheetRow row in Spreadsheet.Read(file, corpus.Languages))
        {
            corpus.Add(row.Source, row.Target);
        }
    }
}
