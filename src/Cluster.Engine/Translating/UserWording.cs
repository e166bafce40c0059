using System.Runtime.CompilerServices;
using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Search;
using Cluster.Engine.Systems;
using Cluster.Engine.Text;

namespace Cluster.Engine.Translating;

/// <summary>
/// Finds how users want a line to be translated, before any system searches it. Their wording comes from the corrected
/// sentences and terms that the model has learned, and from the glossary and translation memory of one request.
/// <para>
/// An exact match in the memory wins over everything. A learned correction comes next, unless it lacks a term that is
/// newer than it is. Any other segment is searched, with its terms forced and with what a close match in the memory
/// shares with it. Any number of threads may use this class at once.
/// </para>
/// </summary>
internal sealed class UserWording : IDisposable
{
    // A request's terms count as newer than every change that the model has learned.
    private const int ChangeOfRequest = int.MaxValue;

    private readonly ModelParts _parts;
    private readonly TextCodec _codec;
    private readonly CorrectedSentences? _learnedSentences;
    private readonly TermMatcher? _learnedTerms;

    // A request's glossary and memory are compiled once, and are dropped when its lists of pairs are collected.
    private readonly ConditionalWeakTable<IReadOnlyList<TextPair>, Lazy<TermMatcher>> _glossaries = [];
    private readonly ConditionalWeakTable<IReadOnlyList<TextPair>, Lazy<MemoryMatcher>> _memories = [];

    public UserWording(ModelParts parts, TextCodec codec)
    {
        _parts = parts;
        _codec = codec;
        if (parts.Has(LearnedParts.Sentences))
        {
            var table = new TextTable(parts.PathOf(LearnedParts.Sentences));
            _learnedSentences = new CorrectedSentences(table, codec.Target);
        }

        if (parts.Has(LearnedParts.Terms))
        {
            _learnedTerms = new TermMatcher(new TextTable(parts.PathOf(LearnedParts.Terms)), codec);
        }
    }

    /// <summary>Whether the model has learned any sentences or terms.</summary>
    public bool HasLearned => _learnedSentences is not null || _learnedTerms is not null;

    /// <summary>What applies to a line, given the request's glossary and memory, if it has those.</summary>
    public LineWording Find(
        PreparedLine line,
        OpenSystem system,
        IReadOnlyList<TextPair>? glossaryPairs,
        IReadOnlyList<TextPair>? memoryPairs
    )
    {
        MemoryMatcher? memory = memoryPairs is null ? null : CompiledMemory(memoryPairs);
        if (memory?.Exact.Find(line.Text, line.Tokens.Count) is { } exactMatch)
        {
            ForcedTerm[][] noTerms = [.. line.Segments.Select(_ => Array.Empty<ForcedTerm>())];
            return ForWholeLine(line, exactMatch, noTerms, system);
        }

        SegmentMatch[] segments = MatchSegments(line, GlossariesInForce(glossaryPairs), memory);
        ForcedTerm[][] terms = Array.ConvertAll(segments, segment => segment.Terms);
        if (FindLearnedLine(line, segments) is { } correction)
        {
            if (system.Kind.LearnsPatterns && CorrectedPair.IsPlainSentence(line))
            {
                return new LineWording(terms, Corrected: [null], correction.Text) { IsLeftToSearch = true };
            }

            return ForWholeLine(line, correction, terms, system);
        }

        var corrected = new Derivation?[segments.Length];
        for (int index = 0; index < segments.Length; index++)
        {
            string[] tokens = line.Segments[index];
            if (segments[index].Correction is { } ofSegment)
            {
                corrected[index] = AsDerivation(tokens, ofSegment.Tokens, system);
            }
            else if (memory is not null)
            {
                terms[index] = memory.AddFuzzyMatchTerms(tokens, terms[index]);
            }
        }

        return new LineWording(terms, corrected, Text: null);
    }

    public void Dispose()
    {
        _learnedSentences?.Dispose();
        _learnedTerms?.Dispose();
    }

    /// <summary>The first segment gets the whole translation, whose word links reach into the other segments.</summary>
    private static LineWording ForWholeLine(
        PreparedLine line,
        Correction correction,
        ForcedTerm[][] terms,
        OpenSystem system
    )
    {
        var corrected = new Derivation?[line.Segments.Count];
        for (int index = 0; index < corrected.Length; index++)
        {
            TargetToken[] translation = index == 0 ? correction.Tokens : [];
            corrected[index] = AsDerivation(line.Segments[index], translation, system);
        }

        return new LineWording(terms, corrected, correction.Text);
    }

    /// <summary>A user's translation in the form of a search result: one step, with every feature at 0.</summary>
    private static Derivation AsDerivation(string[] source, TargetToken[] translation, OpenSystem system)
    {
        var step = new DerivationStep(0..source.Length, 0..translation.Length, Correction.Kind, Score: 0);
        return new Derivation(translation, new float[system.Weights.Length], Score: 0, InCoverage: true, [step]);
    }

    private SegmentMatch[] MatchSegments(PreparedLine line, List<TermMatcher> glossaries, MemoryMatcher? memory)
    {
        var matches = new SegmentMatch[line.Segments.Count];
        int firstToken = 0;
        for (int index = 0; index < matches.Length; index++)
        {
            int tokenCount = line.Segments[index].Length;
            ForcedTerm[] terms = glossaries.Count > 0 ? TermMatcher.Find(glossaries, line, index, firstToken) : [];

            // A line's only segment is looked up as the whole line instead.
            Correction? correction = null;
            if (matches.Length > 1)
            {
                string text = line.Text[line.Tokens[firstToken].Start..line.Tokens[firstToken + tokenCount - 1].End];
                correction = memory?.Exact.Find(text, tokenCount) ?? FindLearned(text, tokenCount, terms);
            }

            matches[index] = new SegmentMatch(terms, correction);
            firstToken += tokenCount;
        }

        return matches;
    }

    /// <summary>The learned correction of the whole line, unless a segment of it has been corrected since.</summary>
    private Correction? FindLearnedLine(PreparedLine line, SegmentMatch[] segments)
    {
        if (segments.Length == 0)
        {
            return null;
        }

        Correction? whole = FindLearned(line.Text, line.Tokens.Count, segments.SelectMany(segment => segment.Terms));
        bool isOutdated = whole is not null && segments.Any(segment => segment.Correction?.Change > whole.Change);
        return isOutdated ? null : whole;
    }

    /// <summary>The learned correction of a text, unless it lacks one of the terms that are newer than it.</summary>
    private Correction? FindLearned(string text, int tokenCount, IEnumerable<ForcedTerm> terms)
    {
        Correction? correction = _learnedSentences?.Find(text, tokenCount);
        return correction is not null && correction.Satisfies(terms) ? correction : null;
    }

    /// <summary>The request's glossary comes first, so that it wins where both have the same term.</summary>
    private List<TermMatcher> GlossariesInForce(IReadOnlyList<TextPair>? pairs)
    {
        List<TermMatcher> glossaries = [];
        if (pairs is not null)
        {
            glossaries.Add(_glossaries.GetValue(pairs, key => new Lazy<TermMatcher>(() => CompileGlossary(key))).Value);
        }

        if (_learnedTerms is not null)
        {
            glossaries.Add(_learnedTerms);
        }

        return glossaries;
    }

    private TermMatcher CompileGlossary(IReadOnlyList<TextPair> pairs)
    {
        TextTable table = TermMatcher.Compile(pairs.Select(pair => new LoggedPair(ChangeOfRequest, pair)), _codec);
        return new TermMatcher(table, _codec);
    }

    private MemoryMatcher CompiledMemory(IReadOnlyList<TextPair> pairs)
    {
        Lazy<MemoryMatcher> memory = _memories.GetValue(pairs, key => new Lazy<MemoryMatcher>(() =>
            new MemoryMatcher(key, _parts, _codec)
        ));
        return memory.Value;
    }

    /// <summary>The terms in one segment, and the user's translation of it, if there is one.</summary>
    private readonly record struct SegmentMatch(ForcedTerm[] Terms, Correction? Correction);
}
