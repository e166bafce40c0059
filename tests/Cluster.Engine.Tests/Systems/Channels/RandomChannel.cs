using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Systems.Common.Channel;
using Cluster.Engine.Systems.Grammatical;
using Cluster.Engine.Systems.Grammatical.Grammars;
using Cluster.Engine.Tests.Models.LanguageModels;
using Cluster.Engine.Training;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Systems.Channels;

/// <summary>
/// A small random grammar, lexicon, language model and weights, from which it can train a real model. The source words
/// are s0 to s4. The grammar has the categories S, P and Q over the tags X and Y.
/// </summary>
internal sealed class RandomChannel
{
    /// <summary>The target word that rules name as a terminal.</summary>
    public const string Terminal = "t";

    public const string Start = "S";

    private const int SourceWordCount = 5;
    private const int RandomRuleCount = 6;

    private static readonly string[] Sources = ["s0", "s1", "s2", "s3", "s4", "s0 s1", "s2 s2"];
    private static readonly string[] Targets = ["a", "b", "c", "d", Terminal];
    private static readonly string[] Categories = [Start, "P", "Q"];
    private static readonly string[] Tags = ["X", "Y"];

    public RandomChannel(SeededRandom random, int order)
    {
        TargetModel = ReferenceLanguageModel.Random(random, Targets, order, ngramsPerOrder: 15);
        foreach ((int index, string source) in Sources.Index())
        {
            // The first translation makes sure that every target word is used.
            string[] translations = [Targets[index % Targets.Length], Pick(random, Targets)];
            foreach (string target in translations.Distinct())
            {
                Lexicon.Add(new Pair(source, target, Probability: (1 + random.Next(100)) / 100f));
            }
        }

        // These three make sure that the grammar derives something.
        Rules.Add(new Rule(Start, [Pick(random, Tags), "P"], Mirrored: true));
        Rules.Add(new Rule("P", ["X"], Mirrored: true));
        Rules.Add(new Rule("Q", ["Y"], Mirrored: true));
        for (int i = 0; i < RandomRuleCount; i++)
        {
            Rules.Add(RandomRule(random));
        }

        for (int feature = 0; feature < Weights.Length; feature++)
        {
            Weights[feature] = RandomWeight(random, feature);
        }
    }

    public ReferenceLanguageModel TargetModel { get; }

    public List<Pair> Lexicon { get; } = [];

    /// <summary>They get their probabilities from <see cref="Train"/>.</summary>
    public List<Rule> Rules { get; } = [];

    /// <summary>Those of <c>grammatical</c>. All but the last serve <c>itg</c>.</summary>
    public float[] Weights { get; } = new float[ChannelFeatures.Grammar + 1];

    public static string[] Sentence(SeededRandom random, int length) =>
        [.. Enumerable.Range(0, length).Select(_ => $"s{random.Next(SourceWordCount)}")];

    /// <summary>The grammar's symbol for a target word: its one tag, or for the terminal the word itself.</summary>
    public static string SymbolOf(string word) =>
        word switch
        {
            "a" or "b" => "X",
            "c" or "d" => "Y",
            Terminal => Terminal,
            _ => throw new ArgumentException($"'{word}' is no target word.", nameof(word)),
        };

    /// <summary>Trains <c>itg</c> and <c>grammatical</c> on the lexicon and grammar, and opens the model.</summary>
    public Translator Train(TempFolder folder, int mostSkipped)
    {
        string grammarFile = folder.Write("grammar", Rules.Select(LineOf));
        var job = new TrainingJob("xx", "yy", Bitext.None)
        {
            Tokenized = true,
            Systems = ["itg", "grammatical"],
            Options = OptionValues
                .None.With(SharedOptions.Lexicon, [.. Lexicon.Select(LineOf)])
                .With(GrammaticalKind.GrammarOption, GrammarFile.Read(grammarFile, null, _ => { }))
                .With(GrammaticalKind.SkipOption, mostSkipped),
            Monolingual = ["a b c d t", "c a", "a a", "d t b"],
        };
        var work = new WorkContext { Threads = 1 };
        string model = folder["model"];
        Trainer.Train(job, model, work);
        ReplaceLanguageModel(model, work);

        Grammar trained = GrammarStorage.Read(Path.Combine(model, GrammaticalKind.GrammarPart));
        for (int i = 0; i < Rules.Count; i++)
        {
            Rules[i] = Rules[i] with { LogProb = trained.Productions[i].LogProb };
        }

        return Translator.Open(model);
    }

    /// <summary>Whether the grammar derives these target words, by trying every division of them.</summary>
    public bool Derives(string[] words) => SymbolDerives(Start, words, above: []);

    private static string Pick(SeededRandom random, string[] choices) => choices[random.Next(choices.Length)];

    private static Rule RandomRule(SeededRandom random)
    {
        string[] symbols = [.. Categories, .. Tags];
        int length = 1 + random.Next(3);
        List<string> body = [.. Enumerable.Range(0, length).Select(_ => Pick(random, symbols))];
        if (length == 2 && random.Next(3) == 0)
        {
            body.Insert(random.Next(3), Terminal);
        }

        return new Rule(Pick(random, Categories), [.. body], Mirrored: random.Next(4) > 0);
    }

    private static float RandomWeight(SeededRandom random, int feature) =>
        feature switch
        {
            ChannelFeatures.Unknown => -100,

            // This is small, so that skipping competes although its log probability is very low.
            ChannelFeatures.SkipLogProb => 0.02f,
            ChannelFeatures.Grammar => random.Next(100) / 100f,
            _ => (random.Next(120) - 20) / 100f,
        };

    private static string LineOf(Rule rule)
    {
        string body = string.Join(' ', rule.Body);
        return rule.Mirrored ? $"{rule.Head} -> {body}" : $"{rule.Head} -> [{body}]";
    }

    private static LexiconLine LineOf(Pair pair)
    {
        // The terminal's word gets a tag that no rule uses.
        string tag = pair.Target == Terminal ? "T" : SymbolOf(pair.Target);
        return new LexiconLine(pair.Source, pair.Target, tag, pair.Probability);
    }

    /// <summary>
    /// Puts the random language model in place of the trained one, with the trained model's word ids.
    /// </summary>
    private void ReplaceLanguageModel(string model, WorkContext work)
    {
        var words = new VocabularyBuilder();
        using (var trained = new Vocabulary(Path.Combine(model, PartNames.TargetVocabulary)))
        {
            for (int id = Vocabulary.FirstWord; id < trained.Count; id++)
            {
                words.Add(trained[id].ToString());
            }
        }

        LanguageModel.Write(
            Path.Combine(model, PartNames.LanguageModel),
            ReferenceLanguageModel.ParseArpa(TargetModel.ToString(), words),
            work
        );
        ModelManifest manifest = ModelManifest.Read(model) with { Parts = SystemCatalog.BuiltIn.DescribeParts(model) };
        manifest.Write(model);
    }

    /// <summary>
    /// The symbols <paramref name="above"/> are already being tried on the same words, so a cycle stops at them.
    /// </summary>
    private bool SymbolDerives(string symbol, string[] words, string[] above)
    {
        if (words is [var word] && SymbolOf(word) == symbol)
        {
            return true;
        }

        return !above.Contains(symbol)
            && Rules.Any(rule => rule.Head == symbol && BodyDerives(rule.Body, words, [.. above, symbol]));
    }

    private bool BodyDerives(string[] body, string[] words, string[] above)
    {
        if (body.Length == 1)
        {
            return SymbolDerives(body[0], words, above);
        }

        for (int cut = 1; cut < words.Length; cut++)
        {
            if (SymbolDerives(body[0], words[..cut], above: []) && BodyDerives(body[1..], words[cut..], above: []))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>An entry of the lexicon.</summary>
    internal sealed record Pair(string Source, string Target, float Probability);

    internal sealed record Rule(string Head, string[] Body, bool Mirrored, float LogProb = 0);
}
