using Cluster.Engine.Learning.Analysis.FeatureExtraction;
using Cluster.Engine.Learning.Analysis.Storage;

namespace Cluster.Engine.Learning.Analysis.Lemmas;

/// <summary>
/// Says which <see cref="EditScript"/> a word needs in one context, such as to find the lemma of a plural noun. A word
/// that training saw gets the script that it had. Any other gets the script that most words with the same ending had,
/// unless that makes no known word and a less likely script does. The entries lie in the analyser's lexicon, so a table
/// is no more than the seed from which their keys are hashed.
/// </summary>
internal readonly record struct EditScriptTable(ulong Seed)
{
    private const int MaxEndingLength = 6;
    private const int ScriptsPerEnding = 3;

    /// <summary>A script that fewer words follow is an exception, and is not passed on to unseen words.</summary>
    private const int MinRegularWords = 2;

    /// <summary>The table for words of one tag and one feature bundle, or of any bundle if that is null.</summary>
    public static EditScriptTable For(EntryKind kind, string tag, string? bundle) =>
        new(FeatureHash.Of(AnalyserLexicon.Key(kind, tag), bundle));

    /// <summary>Stores the table's entries, given what each lower-case word is to become.</summary>
    public void Learn(AnalyserLexiconBuilder lexicon, IReadOnlyDictionary<string, string> resultsByWord)
    {
        WordScript[] words =
        [
            .. resultsByWord.Select(pair => new WordScript(pair.Key, EditScript.Encode(pair.Key, pair.Value))),
        ];
        LearnEndings(lexicon, RegularWords(words));
        foreach (WordScript word in words)
        {
            lexicon.AddText(WordKey(word.Word), word.Script);
        }
    }

    /// <summary>The script of a lower-case word that training saw, or none.</summary>
    public EditScript FindByWord(AnalyserLexicon lexicon, string word) => new(lexicon.Text(WordKey(word)));

    /// <summary>The best guess for any lower-case word, or none. Longer endings are tried first.</summary>
    public EditScript GuessByEnding(AnalyserLexicon lexicon, string word)
    {
        EditScript likeliest = default;
        for (int length = Math.Min(MaxEndingLength, word.Length - 1); length >= 0; length--)
        {
            ReadOnlySpan<char> ending = word.AsSpan(word.Length - length);
            for (int rank = 0; rank < ScriptsPerEnding; rank++)
            {
                var script = new EditScript(lexicon.Text(EndingKey(ending, rank)));
                if (script.IsNone)
                {
                    break;
                }

                if (!script.Fits(word))
                {
                    continue;
                }

                // That the word itself is known proves nothing, so a script that changes nothing must come first.
                string result = script.Apply(word);
                bool isConvincing = result == word ? likeliest.IsNone : IsKnownWord(lexicon, result);
                if (isConvincing)
                {
                    return script;
                }

                if (likeliest.IsNone)
                {
                    likeliest = script;
                }
            }
        }

        return likeliest;
    }

    private static bool IsKnownWord(AnalyserLexicon lexicon, string word) =>
        lexicon.Contains(AnalyserLexicon.Key(EntryKind.KnownWord, word));

    private static WordScript[] RegularWords(WordScript[] words)
    {
        if (words.Length < MinRegularWords)
        {
            return words;
        }

        Dictionary<string, int> wordsByScript = words.CountBy(word => word.Script).ToDictionary();
        return [.. words.Where(word => wordsByScript[word.Script] >= MinRegularWords)];
    }

    /// <summary>The commonest scripts. Of those that are as common, the preferred one comes first.</summary>
    private static string[] BestScripts(IEnumerable<string> scripts, string? preferred) =>
        [
            .. scripts
                .CountBy(script => script)
                .OrderByDescending(count => count.Value)
                .ThenByDescending(count => count.Key == preferred)
                .Select(count => count.Key)
                .Take(ScriptsPerEnding),
        ];

    /// <summary>The scripts that are stored for an ending's own shorter endings, in the order of a lookup.</summary>
    private static string[] InheritedScripts(string ending, Dictionary<string, string[]> stored)
    {
        List<string> scripts = [];
        for (int start = 1; start <= ending.Length; start++)
        {
            scripts.AddRange(stored.GetValueOrDefault(ending[start..], []));
        }

        return [.. scripts];
    }

    /// <summary>
    /// Stores the best scripts of each ending, except where its shorter endings already say the same.
    /// </summary>
    private void LearnEndings(AnalyserLexiconBuilder lexicon, WordScript[] words)
    {
        Dictionary<string, string[]> stored = new(StringComparer.Ordinal);
        for (int length = 0; length <= MaxEndingLength; length++)
        {
            IEnumerable<IGrouping<string, string>> scriptsByEnding = words
                .Where(word => word.CountsForEndingOf(length))
                .GroupBy(word => word.Word[^length..], word => word.Script);
            foreach (IGrouping<string, string> scripts in scriptsByEnding)
            {
                string ending = scripts.Key;
                string[] inherited = InheritedScripts(ending, stored);
                string[] best = BestScripts(scripts, preferred: inherited.FirstOrDefault());
                bool saysMore = best[0] != inherited.FirstOrDefault() || best.Except(inherited).Any();
                if (saysMore)
                {
                    stored[ending] = best;
                    for (int rank = 0; rank < best.Length; rank++)
                    {
                        lexicon.AddText(EndingKey(ending, rank), best[rank]);
                    }
                }
            }
        }
    }

    // Whole words and each rank of endings get different seeds, so that their keys differ even for the same text.
    private ulong WordKey(string word) => FeatureHash.Of(~Seed, word);

    private ulong EndingKey(ReadOnlySpan<char> ending, int rank) => FeatureHash.Of(Seed + ((ulong)rank << 32), ending);

    /// <summary>A word of the training data, with its encoded script.</summary>
    private readonly record struct WordScript(string Word, string Script)
    {
        /// <summary>An ending must hold all that the script cuts off, and must not be the whole word.</summary>
        public bool CountsForEndingOf(int length) => Word.Length > length && new EditScript(Script).CutLength <= length;
    }
}
