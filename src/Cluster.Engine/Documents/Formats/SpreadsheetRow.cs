namespace Cluster.Engine.Documents.Formats;

/// <summary>
/// The two cells of a spreadsheet's row that hold a pair, and the line of the file at which it starts.
/// </summary>
internal readonly record struct SpreadsheetRow(string Source, string Target, int Line);
