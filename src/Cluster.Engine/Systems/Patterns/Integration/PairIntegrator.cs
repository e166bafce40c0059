using Cluster.Engine.Adaptation;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Patterns.Notation;

namespace Cluster.Engine.Systems.Patterns.Integration;

/// <summary>
/// Gives one corrected sentence the most general patterns that put its translation right. It tries Takeda's (1996)
/// remedies in order, and stops at the first that works:
/// <list type="number">
/// <item>Lexicalisation. If the user's patterns can derive the target but another derivation wins, it adds copies of
/// them that apply only to the head words of this sentence.</item>
/// <item>New patterns, which <see cref="IdiomCutter"/> cuts from the pair: first for unknown words, and then for the
/// wrongly translated words with some context.</item>
/// <item>The whole pair as one pattern.</item>
/// </list>
/// </summary>
internal sealed class PairIntegrator(PatternSystem system, PatternTrials trials)
{
    // Idioms that mend one mistake may uncover another, so they are cut again, with a word more after every two tries.
    private const int IdiomAttempts = 4;
    private const int AttemptsPerIdiomLength = 2;

    // The fewest source words in an idiom. With fewer, one example changes too many other sentences.
    private const int ShortestIdiom = 4;

    /// <summary>The weights to try for lexicalised patterns, from the mildest preference to the strongest.</summary>
    private static ReadOnlySpan<float> LexicalisedWeights => [1, 0, -2];

    /// <summary>Adds what a pair needs. <paramref name="links"/> are the word links between its two sides.</summary>
    public IntegrationOutcome Integrate(CorrectedPair pair, WordLink[] links)
    {
        Trial current = trials.Translate(pair);
        if (current.IsRight)
        {
            return IntegrationOutcome.AlreadyRight;
        }

        ForcedDerivation? forced = trials.Force(pair);
        if (forced is not null && TryLexicalising(pair, forced.WrittenUses))
        {
            return IntegrationOutcome.Lexicalised;
        }

        // If the system can derive the target, it knows better than the aligner which words translate which.
        WordLink[] bestLinks = forced is null ? links : LinksOf(forced.Derivation);
        var cutter = new IdiomCutter(pair.Source, pair.Target, bestLinks, IsAttested);
        if (AddUnknownWords(cutter, current.Translation))
        {
            current = trials.Translate(pair);
            if (current.IsRight)
            {
                return IntegrationOutcome.NewIdioms;
            }
        }

        if (TryIdioms(pair, cutter, current.Translation))
        {
            // Idioms for a target that could already be derived only spell out that derivation for these words.
            return forced is null ? IntegrationOutcome.NewIdioms : IntegrationOutcome.Lexicalised;
        }

        trials.TryWithLeastAdvantage(pair, [cutter.WholePair()], current.Translation.Score);
        return IntegrationOutcome.StoredWhole;
    }

    private static WordLink[] LinksOf(Derivation derivation)
    {
        List<WordLink> links = [];
        for (int target = 0; target < derivation.Tokens.Length; target++)
        {
            foreach (int source in derivation.Tokens[target].Sources)
            {
                links.Add(new WordLink(source, target));
            }
        }

        return [.. links];
    }

    private static bool CanBeLexicalised(WrittenUse use) =>
        !use.Pattern.IsLearned && use.Fillers.Any(filler => filler is { HasHead: true });

    /// <summary>A copy of a used pattern whose nonterminals are constrained to the heads that filled them.</summary>
    private static Pattern Lexicalise(WrittenUse use, string[] sourceTokens)
    {
        Pattern pattern = use.Pattern;
        Element[] source = [.. pattern.Source.Elements];
        Element[] target = [.. pattern.Target.Elements];
        for (int place = 0; place < source.Length; place++)
        {
            if (use.Fillers[place] is { HasHead: true } filler)
            {
                int partner = pattern.Links[place];
                source[place] = source[place] with { Head = source[place].Head ?? sourceTokens[filler.HeadToken] };
                target[partner] = target[partner] with { Head = filler.Target.Head };
            }
        }

        return new Pattern(
            new Side(pattern.Source.Symbol, source),
            new Side(pattern.Target.Symbol, target),
            pattern.Links
        );
    }

    /// <summary>
    /// Lexicalises the user's patterns in the right derivation, and lowers their weights until it wins.
    /// </summary>
    private bool TryLexicalising(CorrectedPair pair, List<WrittenUse> uses)
    {
        List<Pattern> lexicalised =
        [
            .. uses.Where(CanBeLexicalised)
                .Select(use => Lexicalise(use, pair.Source))
                .DistinctBy(PatternWriter.WriteRules),
        ];
        if (lexicalised.Count == 0)
        {
            return false;
        }

        foreach (float weight in LexicalisedWeights)
        {
            if (trials.TryWithWeight(pair, lexicalised, weight).IsRight)
            {
                DropNeedless(pair, lexicalised, uses);
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Takes back each new pattern that the pair can do without. One that only changed its weight stays.
    /// </summary>
    private void DropNeedless(CorrectedPair pair, List<Pattern> lexicalised, List<WrittenUse> uses)
    {
        IEnumerable<string> oldRules = uses.Select(use => PatternWriter.WriteRules(use.Pattern));
        foreach (string rules in lexicalised.Select(PatternWriter.WriteRules).Except(oldRules))
        {
            trials.DropIfNeedless(pair, rules);
        }
    }

    /// <summary>
    /// Adds one-word patterns for the tokens that a translation copied, and returns whether there were any.
    /// </summary>
    private bool AddUnknownWords(IdiomCutter cutter, Derivation wrong)
    {
        IEnumerable<int> copied = wrong.Tokens.Select(token => token.CopyOf).Where(position => position >= 0);
        List<Pattern> patterns = cutter.CutWords(copied);
        foreach (Pattern pattern in patterns)
        {
            trials.Keep(pattern);
        }

        return patterns.Count > 0;
    }

    private bool TryIdioms(CorrectedPair pair, IdiomCutter cutter, Derivation wrong)
    {
        Derivation latest = wrong;
        for (int attempt = 0; attempt < IdiomAttempts; attempt++)
        {
            cutter.MarkMistakes([.. latest.Tokens.Select(token => token.Text)]);
            if (cutter.CutIdioms(ShortestIdiom + (attempt / AttemptsPerIdiomLength)) is not { } idioms)
            {
                return false;
            }

            Trial trial = trials.TryWithLeastAdvantage(pair, idioms, wrong.Score);
            if (trial.IsRight)
            {
                return true;
            }

            latest = trial.Translation;
        }

        return false;
    }

    /// <summary>Whether the training corpus has a translation for exactly these source words.</summary>
    private bool IsAttested(string[] words)
    {
        int[] ids = Array.ConvertAll(words, word => system.Source.Find(word));
        return system.Phrases is { } phrases && phrases.Find(ids) != 0;
    }
}
