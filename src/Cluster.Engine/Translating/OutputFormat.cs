namespace Cluster.Engine.Translating;

/// <summary>How the result for a line is written. <see cref="ResultFormatter"/> writes each of these.</summary>
internal enum OutputFormat
{
    /// <summary>The best translation alone.</summary>
    Text,

    /// <summary>A JSON object on one line, with the score, the word links and the features.</summary>
    Jsonl,

    /// <summary>A line for each translation, as in Moses's n-best lists.</summary>
    Moses,
}
