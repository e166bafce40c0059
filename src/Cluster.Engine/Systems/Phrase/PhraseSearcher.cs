using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search;
using Cluster.Engine.Search.Slices;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>One thread's decoder: collects a sentence's options, searches, and reads the best paths off the lattice.</summary>
internal sealed class PhraseSearcher : ISliceSearcher
{
    private readonly OptionStore _store;
    private readonly SentenceOptions _sentence;
    private readonly BeamSearch _search;
    private readonly BestPaths _paths;
    private readonly DerivationBuilder _builder;
    private readonly List<int> _arcs = [];
    private readonly int _defaultBeam;

    public PhraseSearcher(PhraseSystem system)
    {
        _defaultBeam = system.Beam;
        _store = new OptionStore(system);
        var lattice = new Lattice();
        _sentence = new SentenceOptions(system, _store);
        _search = new BeamSearch(system, _sentence, _store, lattice);
        _paths = new BestPaths(lattice, _store);
        _builder = new DerivationBuilder(system, lattice, _store);
    }

    public void Use(PhraseTable table, NgramTrie languageModel) => _store.Use(table, languageModel);

    public IEnumerable<int> TargetWords(string[] tokens, SearchRequest request)
    {
        _sentence.Collect(tokens, request);
        HashSet<int> words = [];
        for (int start = 0; start < tokens.Length; start++)
        {
            foreach (OptionList list in _sentence.From(start))
            {
                foreach (ref PhraseOption option in _store.Options.Items.Slice(list.First, list.Count))
                {
                    foreach (int word in _store.Words.Items.Slice(option.Words, option.Length))
                    {
                        words.Add(word);
                    }
                }
            }
        }

        return words;
    }

    public SearchResult Search(string[] tokens, SearchRequest request)
    {
        _sentence.Collect(tokens, request);
        _builder.StartSentence();
        int beam = request.Beam ?? _defaultBeam;
        int nodes = _search.Run(request.Weights, beam, keepAllArcs: request.Count > 1);
        List<Derivation> found = ReadPaths(tokens, request.Count, null);
        if (found.Count < request.Count && request.FillList && beam < Beams.Thorough)
        {
            // Asking for a list must not change the best translation, so the wider search only supplies the rest.
            nodes += _search.Run(request.Weights, Beams.Thorough, keepAllArcs: true);
            found = ReadPaths(tokens, request.Count, found[0]);
        }

        return new SearchResult(found, nodes);
    }

    private List<Derivation> ReadPaths(string[] tokens, int count, Derivation? first)
    {
        List<Derivation> found = first is null ? [] : [first];
        _paths.Start();
        for (int skipped = 0; found.Count < count && skipped < Beams.Thorough && _paths.Next(_arcs) is float score; )
        {
            Derivation next = _builder.Build(tokens, _arcs, score);
            if (first is null || (score <= first.Score && !SameWords(first, next)))
            {
                found.Add(next);
            }
            else
            {
                skipped++;
            }
        }

        return found;
    }

    private static bool SameWords(Derivation a, Derivation b) =>
        a.Tokens.Select(token => token.Text).SequenceEqual(b.Tokens.Select(token => token.Text));
}
