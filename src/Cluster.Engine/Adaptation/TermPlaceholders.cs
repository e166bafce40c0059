using Cluster.Engine.Search;
using Cluster.Engine.Text;

namespace Cluster.Engine.Adaptation;

/// <summary>
/// Forces glossary terms on a system that knows nothing of them. Before search, each term is hidden behind one
/// placeholder, which every system copies, and which its language model reads as the words of the term's translation.
/// After search, <see cref="Reveal"/> puts those words in, and makes all positions refer to the real sentence again.
/// </summary>
internal sealed class TermPlaceholders
{
    private readonly ForcedTerm[] _terms;

    // For each token that the system sees, and for the end of them, its position in the real sentence.
    private readonly List<int> _realPositions = [];

    /// <param name="tokens">The real sentence.</param>
    /// <param name="terms">Its terms, which are in order and do not overlap.</param>
    public TermPlaceholders(string[] tokens, ForcedTerm[] terms)
    {
        _terms = terms;
        List<string> visible = [];
        int nextTerm = 0;
        int position = 0;
        while (position < tokens.Length)
        {
            _realPositions.Add(position);
            if (nextTerm < terms.Length && terms[nextTerm].Start == position)
            {
                visible.Add(Placeholder.Token);
                position = terms[nextTerm].End;
                nextTerm++;
            }
            else
            {
                visible.Add(tokens[position]);
                position++;
            }
        }

        _realPositions.Add(tokens.Length);
        Tokens = [.. visible];
    }

    /// <summary>The sentence to search.</summary>
    public string[] Tokens { get; }

    /// <summary>The terms, each at the position of its placeholder in <see cref="Tokens"/>.</summary>
    public ForcedTerm[] Terms =>
        Array.ConvertAll(_terms, term =>
            term with
            {
                Start = VisiblePosition(term.Start),
                End = VisiblePosition(term.End),
            }
        );

    /// <summary>Turns brackets over the real sentence into brackets over <see cref="Tokens"/>.</summary>
    public Bracket[] Hide(Bracket[] brackets) =>
        Array.ConvertAll(brackets, bracket => new Bracket(
            VisiblePosition(bracket.Start),
            VisiblePosition(bracket.End)
        ));

    /// <summary>
    /// Turns a derivation of <see cref="Tokens"/> into one of the real sentence. A term that the system left out is put
    /// after the translation of the words before it.
    /// </summary>
    public Derivation Reveal(Derivation found)
    {
        // Each of the system's tokens becomes a run of real ones. An extra run comes first, for any term that has no
        // translated word before it, so token i has run i + 1.
        List<List<TargetToken>> runs =
        [
            [],
        ];
        List<ForcedTerm> leftOut = [.. _terms];
        foreach (TargetToken token in found.Tokens)
        {
            if (TermCopiedBy(token) is { } term)
            {
                leftOut.RemoveAll(other => ReferenceEquals(other, term));
                runs.Add([.. term.Tokens()]);
            }
            else
            {
                runs.Add([WithRealSources(token)]);
            }
        }

        foreach (ForcedTerm term in leftOut)
        {
            int lastTokenBefore = Array.FindLastIndex(found.Tokens, token => TranslatesWordBefore(token, term.Start));
            runs[lastTokenBefore + 1].AddRange(term.Tokens());
        }

        return found with
        {
            Tokens = [.. runs.SelectMany(run => run)],
            Steps = Array.ConvertAll(found.Steps, step => WithRealRanges(step, runs)),
        };
    }

    /// <summary>Where the run of one of the system's tokens starts in the revealed translation.</summary>
    private static int RevealedPosition(Index token, List<List<TargetToken>> runs) =>
        runs.Take(token.Value + 1).Sum(run => run.Count);

    /// <summary>
    /// Where a position of the real sentence lies in <see cref="Tokens"/>. One inside a term moves to its end.
    /// </summary>
    private int VisiblePosition(int realPosition)
    {
        int index = _realPositions.BinarySearch(realPosition);
        return index >= 0 ? index : ~index;
    }

    private ForcedTerm? TermCopiedBy(TargetToken token) =>
        token.IsCopy ? Array.Find(_terms, term => term.Start == _realPositions[token.CopyOf]) : null;

    private bool TranslatesWordBefore(TargetToken token, int realPosition) =>
        token.Sources.Any(source => _realPositions[source] < realPosition);

    private TargetToken WithRealSources(TargetToken token)
    {
        int copyOf = token.IsCopy ? _realPositions[token.CopyOf] : TargetToken.NoCopy;
        return new TargetToken(token.Text, copyOf, [.. token.Sources.Select(source => _realPositions[source])]);
    }

    private DerivationStep WithRealRanges(DerivationStep step, List<List<TargetToken>> runs)
    {
        Range source = _realPositions[step.Source.Start].._realPositions[step.Source.End];
        bool isTerm = _terms.Any(term => source.Equals(term.Start..term.End));
        return step with
        {
            Source = source,
            Target = RevealedPosition(step.Target.Start, runs)..RevealedPosition(step.Target.End, runs),
            Kind = isTerm ? ForcedTerm.Kind : step.Kind,
        };
    }
}
