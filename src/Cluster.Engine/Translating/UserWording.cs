using System.Runtime.CompilerServices;
using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Search;
using Cluster.Engine.Systems;
using Cluster.Engine.Text;

namespace Cluster.Engine.Translating;

/// <summary>What users have settled about a line: each segment's terms, the segments that need no search, and perhaps its whole text.</summary>
internal sealed record SettledLine(ForcedTerm[][] Terms, Derivation?[] Segments, string? Text)
{
    /// <summary>Whether search must find the text. If it does, the user's spaces and capitals are kept.</summary>
    public bool IsSearched { get; init; }

    public List<LineTranslation> Respell(List<LineTranslation> found) =>
        Text is null ? found
        : !IsSearched ? [found[0] with { Text = Text }]
        :
        [
            .. found
                .Select(next =>
                    Letters(next.Text).Equals(Letters(Text), StringComparison.OrdinalIgnoreCase)
                        ? next with
                        {
                            Text = Text,
                        }
                        : next
                )
                .DistinctBy(next => next.Text),
        ];

    private static string Letters(string text) => string.Concat(Words.Split(text));
}

/// <summary>A model's corrected sentences and terms, which hold in every system. Thread-safe.</summary>
internal sealed class UserWording(ModelParts parts, TextCodec codec) : IDisposable
{
    private readonly CorrectedSentences? _sentences = parts.Has(LearnedParts.Sentences)
        ? new(new TextTable(parts.PathOf(LearnedParts.Sentences)), codec.Target)
        : null;
    private readonly Glossary[] _stored = parts.Has(LearnedParts.Terms)
        ? [new(new TextTable(parts.PathOf(LearnedParts.Terms)), codec)]
        : [];

    // A job's glossary and memory are compiled once, and dropped with the job.
    private readonly ConditionalWeakTable<IReadOnlyList<TextPair>, Lazy<Glossary>> _given = [];
    private readonly ConditionalWeakTable<IReadOnlyList<TextPair>, Lazy<TranslationMemory>> _memories = [];

    public bool IsEmpty => _sentences is null && _stored.Length == 0;

    public SettledLine Settle(
        PreparedLine line,
        OpenSystem system,
        IReadOnlyList<TextPair>? glossary,
        IReadOnlyList<TextPair>? remembered
    )
    {
        TranslationMemory? memory = remembered is null
            ? null
            : _memories.GetValue(remembered, pairs => new(() => new TranslationMemory(pairs, parts, codec))).Value;
        if (memory?.Exact.Find(line.Text, line.Tokens.Count) is { } exact)
        {
            return Whole(line, exact, [.. line.Segments.Select(_ => Array.Empty<ForcedTerm>())], system);
        }

        Glossary[] glossaries = glossary is null ? _stored : [_given.GetValue(glossary, Compile).Value, .. _stored];
        int count = line.Segments.Count;
        (var terms, var corrections) = (new ForcedTerm[count][], new Correction?[count]);
        for (int segment = 0, first = 0; segment < count; first += line.Segments[segment++].Length)
        {
            int length = line.Segments[segment].Length;
            terms[segment] = glossaries.Length > 0 ? Glossary.Find(glossaries, line, segment, first) : [];
            string text = count > 1 ? line.Text[line.Tokens[first].Start..line.Tokens[first + length - 1].End] : "";
            corrections[segment] = memory?.Exact.Find(text, length)
                ?? (_sentences?.Find(text, length) is { } found && found.Satisfies(terms[segment]) ? found : null);
        }

        if (
            count > 0
            && _sentences?.Find(line.Text, line.Tokens.Count) is { } whole
            && whole.Satisfies(terms.SelectMany(found => found))
            && corrections.All(part => part is null || part.Change <= whole.Change)
        )
        {
            if (system.Kind.LearnsPatterns && CorrectedPair.IsPlainSentence(line))
            {
                return new SettledLine(terms, [null], whole.Text) { IsSearched = true };
            }

            return Whole(line, whole, terms, system);
        }

        terms = memory is null
            ? terms
            :
            [
                .. terms.Select(
                    (found, segment) =>
                        corrections[segment] is null ? memory.Guide(line.Segments[segment], found) : found
                ),
            ];
        return new SettledLine(
            terms,
            [
                .. corrections.Select(
                    (found, segment) => found is null ? null : Derive(line.Segments[segment], found.Tokens, system)
                ),
            ],
            null
        );
    }

    public void Dispose()
    {
        _sentences?.Dispose();
        Array.ForEach(_stored, glossary => glossary.Dispose());
    }

    /// <summary>The first segment takes it all, and its links reach into the others.</summary>
    private static SettledLine Whole(PreparedLine line, Correction whole, ForcedTerm[][] terms, OpenSystem system) =>
        new(
            terms,
            [.. line.Segments.Select((source, segment) => Derive(source, segment == 0 ? whole.Tokens : [], system))],
            whole.Text
        );

    private static Derivation Derive(string[] source, TargetToken[] tokens, OpenSystem system) =>
        new(
            tokens,
            new float[system.Weights.Length],
            0,
            InCoverage: true,
            [new DerivationStep(0..source.Length, 0..tokens.Length, Correction.Kind, 0)]
        );

    private Lazy<Glossary> Compile(IReadOnlyList<TextPair> terms) =>
        new(() => new Glossary(Glossary.Compile(terms.Select(term => (int.MaxValue, term)), codec), codec));
}
