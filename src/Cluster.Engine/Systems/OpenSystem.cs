using System.Collections.Concurrent;
using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Common;

namespace Cluster.Engine.Systems;

/// <summary>
/// A system of an open model, with its weights. Any number of threads may search with it. It wraps the system's own
/// search in the steps that all systems share: unknown words are replaced by guesses, glossary terms are hidden from a
/// system that cannot force them, and both are undone in the results.
/// </summary>
internal sealed class OpenSystem : IDisposable
{
    // A bag hands a thread the searcher that it last used, whose memory is still in its cache.
    private readonly ConcurrentBag<ISearcher> _idleSearchers = [];
    private readonly ITranslationSystem _system;
    private readonly WordGuesser? _guesser;

    public OpenSystem(SystemSettings settings, ModelParts parts, SystemCatalog catalog)
    {
        Settings = settings;
        Kind = catalog.Find(settings.Name);
        Weights = [.. settings.Weights.Select(weight => (float)weight.Value)];
        _system = Kind.Open(settings, parts, catalog);
        if (settings.Limits.GetValueOrDefault(WordGuesser.LimitName) > 0)
        {
            _guesser = new WordGuesser(parts);
        }
    }

    public SystemSettings Settings { get; }

    public SystemKind Kind { get; }

    /// <summary>The stored weights, in the form that a <see cref="SearchRequest"/> takes.</summary>
    public float[] Weights { get; }

    /// <summary>One result for each sentence, in order. Each is searched only as it is asked for.</summary>
    public IEnumerable<SearchResult> Search(IReadOnlyList<string[]> sentences, SearchRequest request) =>
        _guesser is null ? SearchWithTerms(sentences, request) : SearchWithGuesses(sentences, request, _guesser);

    public void Dispose()
    {
        _system.Dispose();
        _guesser?.Dispose();
    }

    private IEnumerable<SearchResult> SearchWithGuesses(
        IReadOnlyList<string[]> sentences,
        SearchRequest request,
        WordGuesser guesser
    )
    {
        GuessedSentence[] guessed =
        [
            .. sentences.Select(tokens => new GuessedSentence(tokens, request.TermsOf(tokens), guesser)),
        ];
        SearchRequest moved = request with
        {
            GivenBrackets = request.GivenBrackets?.Select((brackets, index) => guessed[index].Move(brackets)).ToArray(),
        };
        if (request.Terms is not null)
        {
            IEnumerable<GuessedSentence> withTerms = guessed.Where(sentence => sentence.Terms.Length > 0);
            moved = moved with
            {
                Terms = withTerms.ToDictionary(sentence => sentence.Tokens, sentence => sentence.Terms),
            };
        }

        string[][] guessedTokens = Array.ConvertAll(guessed, sentence => sentence.Tokens);
        return SearchWithTerms(guessedTokens, moved).Select((result, index) => guessed[index].Restore(result));
    }

    private IEnumerable<SearchResult> SearchWithTerms(IReadOnlyList<string[]> sentences, SearchRequest request)
    {
        if (Kind.ForcesTerms || request.Terms is not { Count: > 0 })
        {
            return SearchOnPooledSearcher(sentences, request);
        }

        TermPlaceholders[] hidden =
        [
            .. sentences.Select(tokens => new TermPlaceholders(tokens, request.TermsOf(tokens))),
        ];
        SearchRequest moved = request with
        {
            Terms = hidden.ToDictionary(sentence => sentence.Tokens, sentence => sentence.Terms),
            GivenBrackets = request.GivenBrackets?.Select((brackets, index) => hidden[index].Hide(brackets)).ToArray(),
        };
        string[][] hiddenTokens = Array.ConvertAll(hidden, sentence => sentence.Tokens);
        return SearchOnPooledSearcher(hiddenTokens, moved).Select(RevealTerms);

        SearchResult RevealTerms(SearchResult result, int index) =>
            result with
            {
                Derivations = [.. result.Derivations.Select(hidden[index].Reveal)],
            };
    }

    private IEnumerable<SearchResult> SearchOnPooledSearcher(IReadOnlyList<string[]> sentences, SearchRequest request)
    {
        ISearcher searcher = _idleSearchers.TryTake(out ISearcher? idle) ? idle : _system.NewSearcher();
        try
        {
            foreach (SearchResult result in searcher.Search(sentences, request))
            {
                yield return result;
            }
        }
        finally
        {
            _idleSearchers.Add(searcher);
        }
    }
}
