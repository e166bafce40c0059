namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>A line of a treebank file, which knows where it is so that a mistake in it can be reported.</summary>
internal readonly record struct TreebankLine(string Text, string FileName, long Number)
{
    public MtcException Error(string problem) => MtcException.At(FileName, Number, problem);

    /// <summary>Refuses a chunk label of this line that is not valid.</summary>
    public void CheckChunkLabel(ReadOnlySpan<char> label)
    {
        if (!ChunkLabels.IsValid(label))
        {
            throw Error($"'{label}' is not a chunk label. Write O, or B- or I- and a type, as in B-NP.");
        }
    }
}
