using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// Makes a sentence's translation options obey its glossary terms. A span that cuts through a term loses all its
/// options. A span that holds whole terms keeps the options that have the terms' translations, so the words around a
/// term can still be translated together with it. A term's own span also gets the glossary's translation.
/// </summary>
internal sealed class TermFilter(PhraseSystem system, OptionStore store)
{
    // An id that no option of a table has.
    private const int UnmatchableWord = int.MinValue;

    // What a table might say of a term that it lacks, so that longer phrases which have the term can compete.
    private const float TermLogProb = -2;
    private static readonly ReorderingScores TermReordering = new(
        Monotone: -0.5f,
        Swap: -2,
        Discontinuous: -1.3f,
        NextMonotone: -0.5f,
        NextSwap: -2,
        NextDiscontinuous: -1.3f
    );

    private ForcedTerm[] _terms = [];

    // For each term, the target words that an option must have.
    private int[][] _required = [];

    // The first term that ends after the start of the latest span.
    private int _firstTerm;

    public void StartSentence(ForcedTerm[] terms)
    {
        _terms = terms;
        _required = Array.ConvertAll(terms, RequiredWords);
        _firstTerm = 0;
    }

    /// <summary>What is left of a span's options. A sentence's spans must come in order of their start.</summary>
    public OptionList Filter(OptionList list, int start, ReadOnlySpan<int> source)
    {
        while (_firstTerm < _terms.Length && _terms[_firstTerm].End <= start)
        {
            _firstTerm++;
        }

        int end = start + source.Length;
        int afterLastTerm = _firstTerm;
        while (afterLastTerm < _terms.Length && _terms[afterLastTerm].Start < end)
        {
            afterLastTerm++;
        }

        if (afterLastTerm == _firstTerm)
        {
            return list;
        }

        ForcedTerm first = _terms[_firstTerm];
        bool cutsTerm = first.Start < start || _terms[afterLastTerm - 1].End > end;
        if (cutsTerm)
        {
            return default;
        }

        bool isExactlyTerm = first.Start == start && first.End == end;
        PhraseEntry? glossaryEntry = isExactlyTerm ? EntryFor(first) : null;
        return KeepObedient(list, source, _required.AsSpan(_firstTerm..afterLastTerm), glossaryEntry);
    }

    /// <summary>
    /// Whether the words have each term's translation as often as the terms need it. Two terms may have the same
    /// translation, or one's may be part of another's.
    /// </summary>
    private static bool HasAll(ReadOnlySpan<int> words, ReadOnlySpan<int[]> translations)
    {
        foreach (int[] translation in translations)
        {
            int needed = 0;
            foreach (int[] other in translations)
            {
                needed += other.AsSpan().Count(translation);
            }

            if (words.Count(translation) < needed)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>A term with a spelling of its own can be written only by the glossary's option.</summary>
    private int[] RequiredWords(ForcedTerm term) => term.IsPlain ? term.Encode(system.Target) : [UnmatchableWord];

    /// <summary>
    /// A new list of the options that have the required words, and the glossary's if it is not among them.
    /// </summary>
    private OptionList KeepObedient(
        OptionList list,
        ReadOnlySpan<int> source,
        ReadOnlySpan<int[]> required,
        PhraseEntry? glossaryEntry
    )
    {
        int first = store.Options.Count;
        for (int index = list.First; index < list.First + list.Count; index++)
        {
            PhraseOption option = store.Options[index];
            ReadOnlySpan<int> words = store.WordsOf(option);
            if (option.Origin.IsCopy || !HasAll(words, required))
            {
                continue;
            }

            store.Options.Add() = option;
            if (glossaryEntry is not null && words.SequenceEqual(glossaryEntry.Words))
            {
                glossaryEntry = null;
            }
        }

        if (glossaryEntry is not null)
        {
            store.AddEntry(source, glossaryEntry);
        }

        return store.EndList(first);
    }

    /// <summary>The glossary's translation of a term, with every source word linked to every target word.</summary>
    private PhraseEntry EntryFor(ForcedTerm term)
    {
        float[] scores = new float[system.Table.ScoreCount];
        Array.Fill(scores, TermLogProb);
        List<WordLink> links = [];
        for (int source = 0; source < term.End - term.Start; source++)
        {
            for (int target = 0; target < term.Words.Length; target++)
            {
                links.Add(new WordLink(source, target));
            }
        }

        return new PhraseEntry(term.Encode(system.Target), scores, TermReordering, [.. links])
        {
            Spelling = term.Spelling,
            Kind = ForcedTerm.Kind,
        };
    }
}
