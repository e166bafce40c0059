using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Search.Forests;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Chunk;

/// <summary>
/// What the dictionary offers for one sentence, as uses of rules: the senses of each token and of longer expressions,
/// and the words that may be left out. Every sense of a token is offered, but those that <see cref="LexicalSelection"/>
/// did not choose pay a penalty.
/// </summary>
internal sealed class SentenceLexicon
{
    private const string SenseLabel = "word";

    private readonly ChunkSystem _system;
    private readonly RuleMaker _maker;
    private readonly string[] _tokens;
    private readonly int[] _ids;
    private readonly SearchRequest _request;
    private readonly List<PhraseEntry>[] _sensesOfToken;
    private readonly int[] _selectedSenses;

    public SentenceLexicon(ChunkSystem system, RuleMaker maker, string[] tokens, Word[] analysis, SearchRequest request)
    {
        _system = system;
        _maker = maker;
        _tokens = tokens;
        _ids = Array.ConvertAll(tokens, token => system.Parts.Source.Find(token));
        _request = request;
        _sensesOfToken = [.. Enumerable.Range(0, tokens.Length).Select(position => LookUp(position, analysis))];

        ulong[] wordKeys = Array.ConvertAll(tokens, token => Associations.SourceKey(system.SourceAnalyser, token));
        ulong[][] senseKeys = Array.ConvertAll(_sensesOfToken, HashesOf);
        _selectedSenses = LexicalSelection.Select(wordKeys, senseKeys, system.Associations);
    }

    /// <summary>A use for each sense of a token, or one that copies it if it has none.</summary>
    public List<RuleUse> TranslateToken(int position)
    {
        List<PhraseEntry> senses = _sensesOfToken[position];
        if (senses.Count == 0)
        {
            return [_maker.Copy(_tokens, position, _request, unknown: _tokens[position] != Placeholder.Token)];
        }

        List<RuleUse> uses = [];
        foreach ((int index, PhraseEntry sense) in senses.Index())
        {
            bool isSelected = index == _selectedSenses[position];
            uses.Add(new RuleUse(RuleOf(sense), [position], PerUseValue: isSelected ? 0 : 1));
        }

        return uses;
    }

    /// <summary>A use for each sense of a run of several tokens. Most runs have none.</summary>
    public List<RuleUse> TranslateExpression(int start, int end)
    {
        List<PhraseEntry> senses = _system.Senses(_ids.AsSpan(start..end));
        return senses.ConvertAll(sense => new RuleUse(RuleOf(sense), [.. Enumerable.Range(start, end - start)]));
    }

    /// <summary>
    /// A word may go untranslated if the user's lexicon says so, or if a corpus has shown how often it does.
    /// </summary>
    public bool MaySkip(int position)
    {
        if (_tokens[position] == Placeholder.Token)
        {
            return false;
        }

        int word = _ids[position];
        bool hasCorpus = _system.Parts.LearnedLexicon is not null;
        return _system.Parts.Singletons.IsMarked(word) || (hasCorpus && _system.Senses([word]).Count > 0);
    }

    /// <summary>
    /// A rule over two neighbours that drops one, which is the token at a position, and keeps the other.
    /// </summary>
    public Rule SkipRule(int position, RuleOutput kept)
    {
        float[] features = _maker.NewFeatures();
        features[ChunkFeatures.Skipped] = 1;
        features[ChunkFeatures.SkipLogProb] = _system.Parts.Singletons.SkipLogProbs[_ids[position]];
        return _maker.Make(label: "", [kept], features);
    }

    private static ulong[] HashesOf(List<PhraseEntry> senses) =>
        [.. senses.Select(sense => PhraseHash.Of(sense.Words))];

    private static int[] SourcesOf(int targetWord, WordLink[] links) =>
        [.. links.Where(link => link.Target == targetWord).Select(link => link.Source)];

    /// <summary>The senses of a token. A form that the dictionary lacks is looked up by its lemma.</summary>
    private List<PhraseEntry> LookUp(int position, Word[] analysis)
    {
        List<PhraseEntry> senses = _system.Senses([_ids[position]]);
        if (senses.Count > 0)
        {
            return senses;
        }

        Word? word = Array.Find(analysis, word => word.Start == position && word.End == position + 1);
        return word is null ? [] : _system.Senses([_system.Parts.Source.Find(word.Lemma)]);
    }

    private Rule RuleOf(PhraseEntry sense)
    {
        float[] features = _maker.NewFeatures();
        features[RuleFeatures.RulePenalty] = 1;
        sense.Scores.CopyTo(features, ChunkFeatures.Table);

        int[][] sources = new int[sense.Words.Length][];
        for (int word = 0; word < sources.Length; word++)
        {
            sources[word] = SourcesOf(word, sense.Links);
        }

        return _maker.Make(SenseLabel, [_maker.Words(sense.Words, sources)], features);
    }
}
