using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search;
using Cluster.Engine.Search.Forests;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Chunk;

/// <summary>One thread's decoder: analysis, then transfer, then synthesis. The last two keep their alternatives, as a forest.</summary>
internal sealed class ChunkSearcher(ChunkSystem system) : ISearcher
{
    // Words change places only within this many.
    private const int Widest = 6;

    private readonly RuleSearch _search = new(system.Parts.Target, system.Parts.LanguageModel);
    private string[] _tokens = [];
    private int[] _ids = [];

    private RuleMaker Maker => _search.Maker;

    public IEnumerable<SearchResult> Search(IReadOnlyList<string[]> sentences, SearchRequest request) =>
        sentences.Select(tokens =>
        {
            var pruning = ForestPruning.For(
                request.Beam ?? system.Parts.Beam,
                Math.Abs(request.Weights[RuleFeatures.LanguageModel])
                    + request.Weights[ChunkFeatures.Table..].Sum(Math.Abs)
            );
            _search.Start(request.Weights, pruning);
            Word[] words = system.Chunker.Parse(tokens);
            (_tokens, _ids) = (tokens, Array.ConvertAll(tokens, token => system.Parts.Source.Find(token)));
            List<Use>[] senses = Select(words, request);
            Piece[] chunks = StructureDetector.Cut(words);
            return _search.Finish(
                Arrange(chunks, Array.ConvertAll(chunks, chunk => Synthesise(chunk, senses))),
                tokens,
                request,
                pruning,
                (_, _) => true
            );
        });

    /// <summary>The uses that translate each token. A form that the dictionary lacks is looked up by its lemma.</summary>
    private List<Use>[] Select(Word[] words, SearchRequest request)
    {
        List<PhraseEntry>[] senses =
        [
            .. _ids.Select(
                (id, at) =>
                    system.Senses([id]) is [_, ..] found ? found
                    : Array.Find(words, word => word.Start == at && word.End == at + 1) is { } word
                        ? system.Senses([system.Parts.Source.Find(word.Lemma)])
                    : []
            ),
        ];
        int[] chosen = LexicalSelection.Select(
            Array.ConvertAll(_tokens, token => ChunkSystem.KeyOf(system.Chunker, token)),
            Array.ConvertAll(senses, list => list.Select(sense => PhraseHash.Of(sense.Words)).ToArray()),
            system.Associations
        );
        return
        [
            .. senses.Select(
                (list, at) =>
                    list.Count == 0
                        ? [Maker.Copy(_tokens, at, request, unknown: _tokens[at] != Placeholder.Token)]
                        : list.Select(
                                (sense, index) =>
                                    Translate(sense, at, at + 1) with
                                    {
                                        Own = index == chosen[at] ? 0 : 1,
                                    }
                            )
                            .ToList()
            ),
        ];
    }

    private Use Translate(PhraseEntry sense, int start, int end)
    {
        float[] features = Maker.NewFeatures();
        sense.Scores.CopyTo(features, ChunkFeatures.Table);
        features[RuleFeatures.RulePenalty] = 1;
        int[][] sources =
        [
            .. sense.Words.Select(
                (_, word) => sense.Links.Where(link => link.Target == word).Select(link => link.Source).ToArray()
            ),
        ];
        return new Use(
            Maker.Make("word", [Maker.Words(sense.Words, sources)], features),
            [.. Enumerable.Range(start, end - start)]
        );
    }

    /// <summary>A rule that only joins, and counts once in a feature.</summary>
    private Rule Joining(string label, Output[] outputs, int? feature = null, int skipped = -1)
    {
        float[] features = Maker.NewFeatures();
        _ = feature is int index ? features[index]++ : 0;
        (features[ChunkFeatures.Skipped], features[ChunkFeatures.SkipLogProb]) =
            skipped < 0 ? (0, 0) : (1, system.Parts.Singletons.Skips[_ids[skipped]]);
        return Maker.Make(label, outputs, features);
    }

    /// <summary>A word may go untranslated if the corpus or the lexicon has shown that it can.</summary>
    private bool MaySkip(int token) =>
        _tokens[token] != Placeholder.Token
        && (
            system.Parts.Singletons.IsMarked(_ids[token])
            || (system.Parts.Learned is not null && system.Senses([_ids[token]]).Count > 0)
        );

    /// <summary>The node of a chunk's translations, in every order that straight and inverted joins give. The Markov model chooses.</summary>
    private int Synthesise(Piece chunk, List<Use>[] senses)
    {
        int length = chunk.End - chunk.Start;
        int[,] nodes = new int[length, length + 1];
        (Rule straight, Rule inverted) = (
            Joining("", [Output.Of(0), Output.Of(1)]),
            Joining("", [Output.Of(1), Output.Of(0)], ChunkFeatures.Inverted)
        );
        for (int end = 1; end <= length; end++)
        {
            foreach (
                int start in Enumerable.Range(0, end).Reverse().Where(start => start == 0 || end - start <= Widest)
            )
            {
                (int first, int last) = (chunk.Start + start, chunk.Start + end);
                List<Use> uses =
                    end == start + 1
                        ? senses[first]
                        : system.Senses(_ids.AsSpan(first..last)).ConvertAll(sense => Translate(sense, first, last));
                for (int middle = Math.Max(start + 1, end - Widest); middle < end; middle++)
                {
                    int[] halves = [nodes[start, middle], nodes[middle, end]];
                    uses.AddRange(
                        end - start <= Widest
                            ? [new Use(straight, halves), new Use(inverted, halves)]
                            : [new Use(straight, halves)]
                    );
                    uses.AddRange(
                        middle == start + 1 && MaySkip(first)
                            ? [new Use(Joining("", [Output.Of(1)], skipped: first), halves)]
                            : []
                    );
                    uses.AddRange(
                        middle == end - 1 && MaySkip(last - 1)
                            ? [new Use(Joining("", [Output.Of(0)], skipped: last - 1), halves)]
                            : []
                    );
                }

                nodes[start, end] = _search.Builder.Add(first, last, uses);
            }
        }

        return _search.Builder.Add(
            chunk.Start,
            chunk.End,
            [new Use(Rule.Identity with { Label = chunk.Label }, [nodes[0, length]])]
        );
    }

    /// <summary>Puts the chunks in order: each structure by one of its rules, and everything else as it stands.</summary>
    private int Arrange(Piece[] chunks, int[] translations)
    {
        const int Reach = 9;
        ILookup<Range, Structure> structures = StructureDetector.Detect(chunks).ToLookup(structure => structure.Chunks);
        int[,] nodes = new int[chunks.Length, chunks.Length + 1];
        Rule straight = Joining("", [Output.Of(0), Output.Of(1)]);
        for (int end = 1; end <= chunks.Length; end++)
        {
            nodes[end - 1, end] = translations[end - 1];
            foreach (
                int start in Enumerable.Range(0, end - 1).Reverse().Where(start => start == 0 || end - start <= Reach)
            )
            {
                (int first, int last) = (chunks[start].Start, chunks[end - 1].End);
                List<Use> uses =
                [
                    .. structures[start..end].SelectMany(structure => Map(structure, nodes)),
                    .. system.Senses(_ids.AsSpan(first..last)).Select(sense => Translate(sense, first, last)),
                ];
                for (int middle = Math.Max(start + 1, end - Reach); middle < end; middle++)
                {
                    int[] halves = [nodes[start, middle], nodes[middle, end]];
                    uses.Add(new Use(straight, halves));
                    uses.AddRange(
                        chunks[middle].Start == first + 1 && MaySkip(first)
                            ? [new Use(Joining("", [Output.Of(1)], skipped: first), halves)]
                            : []
                    );
                    uses.AddRange(
                        chunks[middle].Start == last - 1 && MaySkip(last - 1)
                            ? [new Use(Joining("", [Output.Of(0)], skipped: last - 1), halves)]
                            : []
                    );
                }

                nodes[start, end] = _search.Builder.Add(first, last, uses);
            }
        }

        return nodes[0, chunks.Length];
    }

    /// <summary>A use for each rule of a structure and each choice among its words. An adverb that a rule does not place stays last.</summary>
    private IEnumerable<Use> Map(Structure structure, int[,] nodes)
    {
        const int MostChoices = 64;
        string[] roles = [.. structure.Roles.Keys];
        int[] places = [.. structure.Roles.Values.Select(chunks => nodes[chunks.Start.Value, chunks.End.Value])];
        Output[] Choices(string element) =>
            StructureRules.IsRole(element)
                ? [Output.Of(Array.IndexOf(roles, element))]
                :
                [
                    .. element
                        .Split('|')
                        .Select(word => system.TargetSide.Tokenize(word))
                        .Where(words => words.Length > 0)
                        .Select(words => Maker.Words(words, [])),
                ];
        return system
            .Rules[structure.Name]
            .Select(rule =>
                rule.Concat(rule.Contains("adverb") ? [] : ["adverb"])
                    .Where(element => !StructureRules.IsRole(element) || roles.Contains(element))
                    .ToArray()
            )
            .Where(rule => !rule.SequenceEqual(roles.OrderBy(role => structure.Roles[role].Start.Value)))
            .SelectMany(rule =>
                rule.Aggregate(
                    (IEnumerable<Output[]>)
                        [
                            [],
                        ],
                    (made, element) =>
                        made.SelectMany(start => Choices(element).Select(next => (Output[])[.. start, next]))
                            .Take(MostChoices)
                )
            )
            .Select(outputs => new Use(Joining(structure.Name, outputs, ChunkFeatures.Mapped), places));
    }
}
