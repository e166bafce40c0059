using System.Collections.Concurrent;
using Cluster.Engine.Learning.Analysis.Storage;

namespace Cluster.Engine.Learning.Analysis.Lemmas;

/// <summary>
/// Makes a word's form from its lemma, tag and features, which is the reverse of the <see cref="Lemmatiser"/>. It takes
/// the treebank's feature bundle that is nearest to the features asked for. It looks for the lemma under that bundle
/// and under those that <see cref="InflectorTrainer"/> found to be similar, and otherwise guesses by the lemma's
/// ending. It is thread-safe.
/// </summary>
internal sealed class Inflector(AnalyserLexicon lexicon)
{
    private const int MaxCachedRequests = 1 << 14;

    // What each feature of a treebank's bundle adds to its nearness: one that was asked for, one that was asked for
    // with another value, and one that was not mentioned.
    private const int MatchScore = 4;
    private const int ConflictScore = -6;
    private const int ExtraScore = -1;

    private readonly ConcurrentDictionary<Request, EditScriptTable[]> _tablesByRequest = new();

    /// <summary>The table of the scripts that turn lemmas into the forms of one bundle.</summary>
    public static EditScriptTable TableFor(string tag, string bundle) =>
        EditScriptTable.For(EntryKind.FormScript, tag, bundle);

    /// <summary>The name of a bundle's <see cref="EntryKind.SimilarBundles"/> entry.</summary>
    public static string SimilarBundlesName(string tag, string? bundle) => $"{tag}\t{bundle}";

    /// <summary>The form of a lemma in normalised spelling, or the lemma itself if nothing better is known.</summary>
    public string Inflect(string lemma, string tag, string features)
    {
        EditScriptTable[] tables = TablesFor(new Request(tag, features));
        string lowerCase = lemma.ToLowerInvariant();
        foreach (EditScriptTable table in tables)
        {
            EditScript script = table.FindByWord(lexicon, lowerCase);
            if (!script.IsNone)
            {
                return script.Apply(lemma);
            }
        }

        if (tables.Length == 0 || !char.IsLetter(lemma[^1]))
        {
            return lemma;
        }

        EditScriptTable largest = tables[^1];
        return largest.GuessByEnding(lexicon, lowerCase).Apply(lemma);
    }

    private static int Nearness(string bundle, string[] wanted) =>
        bundle == Word.None ? 0 : FeatureBundle.Split(bundle).Sum(feature => ScoreOf(feature, wanted));

    private static int ScoreOf(string feature, string[] wanted)
    {
        if (wanted.Contains(feature))
        {
            return MatchScore;
        }

        bool conflicts = wanted.Select(FeatureBundle.NameOf).Contains(FeatureBundle.NameOf(feature));
        return conflicts ? ConflictScore : ExtraScore;
    }

    /// <summary>The tables to look in, best first. The last is the one that learned from the most lemmas.</summary>
    private EditScriptTable[] TablesFor(Request request)
    {
        if (!_tablesByRequest.TryGetValue(request, out EditScriptTable[]? tables))
        {
            tables = FindTables(request);
            if (_tablesByRequest.Count < MaxCachedRequests)
            {
                _tablesByRequest.TryAdd(request, tables);
            }
        }

        return tables;
    }

    private EditScriptTable[] FindTables(Request request)
    {
        string name = SimilarBundlesName(request.Tag, NearestBundle(request));
        string[] bundles = lexicon.List(EntryKind.SimilarBundles, name);
        return Array.ConvertAll(bundles, bundle => TableFor(request.Tag, bundle));
    }

    /// <summary>
    /// The treebank's bundle that agrees most and adds least, and of equals the commonest. It is null if the treebank
    /// lacks the tag. A request for no features gets the empty bundle, so that the lemma stays as it is.
    /// </summary>
    private string? NearestBundle(Request request)
    {
        if (request.Features is "" or Word.None)
        {
            return Word.None;
        }

        string[] wanted = FeatureBundle.Split(request.Features);
        return lexicon.List(EntryKind.Paradigm, request.Tag).MaxBy(bundle => Nearness(bundle, wanted));
    }

    private readonly record struct Request(string Tag, string Features);
}
