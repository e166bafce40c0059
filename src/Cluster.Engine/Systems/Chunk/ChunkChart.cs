using Cluster.Engine.Search.Forests;

namespace Cluster.Engine.Systems.Chunk;

/// <summary>
/// Builds the forest of one sentence's translations, in two bottom-up passes like the CKY algorithm's. The first works
/// on the tokens inside each chunk, and allows every order that straight and inverted joins can give. The second works
/// on whole chunks, which keep their order unless a rule rearranges a predicate-argument structure. Both passes also
/// take expressions from the dictionary, and may drop a word at either end of a span.
/// <para>
/// Each pass has a widest span. A wider one is built only if it starts at the beginning, by adding narrow spans on its
/// right, so time grows only linearly with the length.
/// </para>
/// </summary>
internal sealed class ChunkChart(
    RuleMaker maker,
    ForestBuilder builder,
    SentenceLexicon lexicon,
    StructureMapper mapper
)
{
    /// <summary>Inside a chunk, words change places only within this many.</summary>
    private const int WidestInTokens = 6;

    /// <summary>No predicate-argument structure has more chunks than this.</summary>
    private const int WidestInChunks = 9;

    private readonly Rule _straight = maker.Make(label: "", [RuleOutput.Of(0), RuleOutput.Of(1)], maker.NewFeatures());
    private readonly Rule _inverted = InvertedRule(maker);

    /// <summary>Returns the node of the whole sentence.</summary>
    public int Build(SourceChunk[] chunks)
    {
        // The node of each run of chunks, by its start and its end.
        int[,] nodes = new int[chunks.Length, chunks.Length + 1];
        for (int index = 0; index < chunks.Length; index++)
        {
            nodes[index, index + 1] = TranslateChunk(chunks[index]);
        }

        ILookup<Range, Structure> structures = StructureDetector.Detect(chunks).ToLookup(structure => structure.Chunks);
        for (int end = 2; end <= chunks.Length; end++)
        {
            for (int start = end - 2; start >= 0; start--)
            {
                if (start == 0 || end - start <= WidestInChunks)
                {
                    nodes[start, end] = JoinChunks(chunks, start, end, structures[start..end], nodes);
                }
            }
        }

        return nodes[0, chunks.Length];
    }

    private static Rule InvertedRule(RuleMaker maker)
    {
        float[] features = maker.NewFeatures();
        features[ChunkFeatures.Inverted] = 1;
        return maker.Make(label: "", [RuleOutput.Of(1), RuleOutput.Of(0)], features);
    }

    /// <summary>Returns the node of a chunk's translations, which has the chunk's label.</summary>
    private int TranslateChunk(SourceChunk chunk)
    {
        // The node of each run of tokens, by its start and its end, counted from the start of the chunk.
        int length = chunk.End - chunk.Start;
        int[,] nodes = new int[length, length + 1];
        for (int end = 1; end <= length; end++)
        {
            int position = chunk.Start + end - 1;
            nodes[end - 1, end] = builder.Add(position, position + 1, lexicon.TranslateToken(position));
            for (int start = end - 2; start >= 0; start--)
            {
                if (start == 0 || end - start <= WidestInTokens)
                {
                    nodes[start, end] = JoinTokens(chunk.Start, start, end, nodes);
                }
            }
        }

        Rule labelled = Rule.Identity with { Label = chunk.Label };
        return builder.Add(chunk.Start, chunk.End, [new RuleUse(labelled, [nodes[0, length]])]);
    }

    /// <summary>
    /// Makes the node of several tokens of a chunk. The start and the end are counted from the chunk's start.
    /// </summary>
    private int JoinTokens(int chunkStart, int start, int end, int[,] nodes)
    {
        int firstToken = chunkStart + start;
        int endToken = chunkStart + end;
        List<RuleUse> uses = lexicon.TranslateExpression(firstToken, endToken);
        for (int middle = Math.Max(start + 1, end - WidestInTokens); middle < end; middle++)
        {
            int[] halves = [nodes[start, middle], nodes[middle, end]];
            uses.Add(new RuleUse(_straight, halves));
            if (end - start <= WidestInTokens)
            {
                uses.Add(new RuleUse(_inverted, halves));
            }

            AddSkips(uses, halves, firstToken, chunkStart + middle, endToken);
        }

        return builder.Add(firstToken, endToken, uses);
    }

    /// <summary>Makes the node of several chunks, given the structures that span exactly those.</summary>
    private int JoinChunks(SourceChunk[] chunks, int start, int end, IEnumerable<Structure> structures, int[,] nodes)
    {
        int firstToken = chunks[start].Start;
        int endToken = chunks[end - 1].End;
        List<RuleUse> uses = [];
        foreach (Structure structure in structures)
        {
            uses.AddRange(mapper.Map(structure, nodes));
        }

        uses.AddRange(lexicon.TranslateExpression(firstToken, endToken));
        for (int middle = Math.Max(start + 1, end - WidestInChunks); middle < end; middle++)
        {
            int[] halves = [nodes[start, middle], nodes[middle, end]];
            uses.Add(new RuleUse(_straight, halves));
            AddSkips(uses, halves, firstToken, chunks[middle].Start, endToken);
        }

        return builder.Add(firstToken, endToken, uses);
    }

    /// <summary>
    /// Where one half of a span is a single token that may go untranslated, adds a use that keeps only the other.
    /// </summary>
    private void AddSkips(List<RuleUse> uses, int[] halves, int firstToken, int middleToken, int endToken)
    {
        if (middleToken == firstToken + 1 && lexicon.MaySkip(firstToken))
        {
            uses.Add(new RuleUse(lexicon.SkipRule(firstToken, kept: RuleOutput.Of(1)), halves));
        }

        if (middleToken == endToken - 1 && lexicon.MaySkip(middleToken))
        {
            uses.Add(new RuleUse(lexicon.SkipRule(middleToken, kept: RuleOutput.Of(0)), halves));
        }
    }
}
