using System.Collections.Concurrent;
using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Common;

namespace Cluster.Engine.Systems;

/// <summary>A system of an open model, with its weights and a pool of searchers, one for each thread that is using it.</summary>
internal sealed class OpenSystem(SystemSettings settings, ModelParts parts, SystemCatalog catalog) : IDisposable
{
    // A bag hands a thread the searcher that it last used, whose memory is still in its cache.
    private readonly ConcurrentBag<ISearcher> _idle = [];
    private readonly ITranslationSystem _system = catalog.Find(settings.Name).Open(settings, parts, catalog);
    private readonly WordGuesser? _guesser =
        settings.Limits.GetValueOrDefault(WordGuesser.LimitName) > 0 ? new WordGuesser(parts) : null;

    public SystemSettings Settings => settings;

    public SystemKind Kind { get; } = catalog.Find(settings.Name);

    public float[] Weights { get; } = [.. settings.Weights.Select(weight => (float)weight.Value)];

    public IEnumerable<SearchResult> Search(IReadOnlyList<string[]> sentences, SearchRequest request)
    {
        if (_guesser is null)
        {
            return SearchWithTerms(sentences, request);
        }

        GuessedSentence[] guessed =
        [
            .. sentences.Select(tokens => new GuessedSentence(tokens, request.TermsOf(tokens), _guesser)),
        ];
        SearchRequest moved = request with
        {
            Terms = request.Terms is null
                ? null
                : guessed
                    .Where(sentence => sentence.Terms.Length > 0)
                    .ToDictionary(sentence => sentence.Tokens, sentence => sentence.Terms),
            GivenBrackets = request.GivenBrackets?.Select((brackets, index) => guessed[index].Move(brackets)).ToArray(),
        };
        return SearchWithTerms(Array.ConvertAll(guessed, sentence => sentence.Tokens), moved)
            .Select((result, index) => guessed[index].Restore(result));
    }

    public void Dispose()
    {
        _system.Dispose();
        _guesser?.Dispose();
    }

    private IEnumerable<SearchResult> SearchWithTerms(IReadOnlyList<string[]> sentences, SearchRequest request)
    {
        if (Kind.ForcesTerms || request.Terms is not { Count: > 0 })
        {
            return Run(sentences, request);
        }

        TermPlaceholders[] hidden =
        [
            .. sentences.Select(tokens => new TermPlaceholders(tokens, request.TermsOf(tokens))),
        ];
        request = request with
        {
            Terms = hidden.ToDictionary(sentence => sentence.Tokens, sentence => sentence.Terms),
            GivenBrackets = request.GivenBrackets?.Select((brackets, index) => hidden[index].Hide(brackets)).ToArray(),
        };
        return Run(Array.ConvertAll(hidden, sentence => sentence.Tokens), request)
            .Select(
                (result, index) => result with { Derivations = [.. result.Derivations.Select(hidden[index].Reveal)] }
            );
    }

    private IEnumerable<SearchResult> Run(IReadOnlyList<string[]> sentences, SearchRequest request)
    {
        ISearcher searcher = _idle.TryTake(out ISearcher? idle) ? idle : _system.NewSearcher();
        try
        {
            foreach (SearchResult result in searcher.Search(sentences, request))
            {
                yield return result;
            }
        }
        finally
        {
            _idle.Add(searcher);
        }
    }
}
