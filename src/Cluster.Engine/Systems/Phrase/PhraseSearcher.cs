using System.Runtime.InteropServices;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search;
using Cluster.Engine.Search.Slices;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// One thread's phrase decoder. For each sentence it collects the translation options, fills a lattice by beam search,
/// and turns the lattice's best paths into derivations. All the memory for that is reused from sentence to sentence.
/// </summary>
internal sealed class PhraseSearcher : ISliceSearcher
{
    // Filling a list stops once this many of the wider search's paths have been turned down.
    private const int MostSkippedPaths = Beams.Thorough;

    private readonly OptionStore _store;
    private readonly SentenceOptions _sentence;
    private readonly BeamSearch _search;
    private readonly BestPaths _paths;
    private readonly DerivationBuilder _builder;
    private readonly List<int> _pathArcs = [];
    private readonly int _defaultBeam;

    public PhraseSearcher(PhraseSystem system)
    {
        var lattice = new Lattice();
        _defaultBeam = system.Beam;
        _store = new OptionStore(system);
        _sentence = new SentenceOptions(system, _store);
        _search = new BeamSearch(system, _sentence, _store, lattice);
        _paths = new BestPaths(lattice, _store);
        _builder = new DerivationBuilder(system, _sentence, _store, lattice);
    }

    public void Use(PhraseTable table, NgramTrie languageModel) => _store.Use(table, languageModel);

    public IEnumerable<int> TargetWords(string[] tokens, SearchRequest request)
    {
        _sentence.Collect(tokens, request);
        HashSet<int> words = [];
        for (int start = 0; start < tokens.Length; start++)
        {
            foreach (OptionList list in _sentence.StartingAt(start))
            {
                AddWords(list, words);
            }
        }

        return words;
    }

    public SearchResult Search(string[] tokens, SearchRequest request)
    {
        _sentence.Collect(tokens, request);
        _builder.StartSentence(tokens);
        int beam = request.Beam ?? _defaultBeam;
        int hypotheses = _search.Run(request.Weights, beam, keepAllArcs: request.Count > 1);
        List<Derivation> found = ReadBest(request.Count);
        if (found.Count < request.Count && request.FillList && beam < Beams.Thorough)
        {
            // Asking for a list must not change the best translation, so the wider search only supplies the rest.
            hypotheses += _search.Run(request.Weights, Beams.Thorough, keepAllArcs: true);
            found = ReadRunnersUp(found[0], request.Count);
        }

        return new SearchResult(found, hypotheses);
    }

    private static bool HaveSameWords(Derivation a, Derivation b) =>
        a.Tokens.Select(token => token.Text).SequenceEqual(b.Tokens.Select(token => token.Text));

    private void AddWords(OptionList list, HashSet<int> words)
    {
        foreach (ref PhraseOption option in _store.Options.Items.Slice(list.First, list.Count))
        {
            foreach (int word in _store.WordsOf(option))
            {
                words.Add(word);
            }
        }
    }

    /// <summary>The lattice's best translations, up to <paramref name="count"/>.</summary>
    private List<Derivation> ReadBest(int count)
    {
        List<Derivation> found = [];
        _paths.Start();
        while (found.Count < count && NextDerivation() is { } next)
        {
            found.Add(next);
        }

        return found;
    }

    /// <summary>A list that starts with the given translation, and goes on with the lattice's best below it.</summary>
    private List<Derivation> ReadRunnersUp(Derivation best, int count)
    {
        List<Derivation> found = [best];
        int skipped = 0;
        _paths.Start();
        while (found.Count < count && skipped < MostSkippedPaths && NextDerivation() is { } next)
        {
            if (next.Score <= best.Score && !HaveSameWords(best, next))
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

    private Derivation? NextDerivation() =>
        _paths.Next(_pathArcs) is float score ? _builder.Build(CollectionsMarshal.AsSpan(_pathArcs), score) : null;
}
