using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Systems.Stack;
using Cluster.Engine.Systems.Stack.IbmModels;
using Cluster.Engine.Tests.Models.LanguageModels;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Systems.Stack;

/// <summary>
/// A tiny Model 2 or Model 4 with random parameters and weights. It can be written as a model folder for the real
/// search, and <see cref="BruteForceSearch"/> reads the same numbers directly. Its source words are s3 to s6, named
/// by their ids. The last has no translation, and so is copied.
/// </summary>
internal sealed class RandomIbmModel
{
    /// <summary>The id of the first word in either language. Lower ids are the vocabulary's markers.</summary>
    public const int FirstWord = Vocabulary.FirstWord;

    private const int TranslatableWords = 3;
    private const int UntranslatableWord = FirstWord + TranslatableWords;
    private const int SourceWordCount = TranslatableWords + 1;

    private static readonly string[] TargetTokens = ["a", "b", "c"];
    private static readonly string[] TargetWords = [.. TargetTokens, "a b"];

    /// <summary>Makes a model whose first <paramref name="fillerCount"/> target words are also fillers.</summary>
    public RandomIbmModel(SeededRandom random, bool isModel4, int fillerCount)
    {
        IsModel4 = isModel4;
        Ngrams = ReferenceLanguageModel.Random(random, TargetTokens, order: 1 + random.Next(4), ngramsPerOrder: 12);
        Translations = Make(FirstWord + SourceWordCount, source => RandomTranslations(random, source));
        Fillers = Make(fillerCount, filler => new Filler(FirstWord + filler, RandomLogProb(random)));
        Parameters = isModel4
            ? Make(Model4Layout.Length(FirstWord + TargetWords.Length), _ => RandomLogProb(random))
            : Make(1 + Displacements.Count, _ => MathF.Exp(RandomLogProb(random)));
        SourceClasses = RandomClasses(random, SourceWordCount);
        TargetClasses = RandomClasses(random, TargetWords.Length);
        int featureCount = (isModel4 ? StackFeatures.Model4 : StackFeatures.Model2).Count;
        Weights = Make(featureCount, feature => RandomWeight(random, feature));
    }

    /// <summary>The ids of all the target words.</summary>
    public static IEnumerable<int> TargetIds => Enumerable.Range(FirstWord, TargetWords.Length);

    public bool IsModel4 { get; }

    public ReferenceLanguageModel Ngrams { get; }

    /// <summary>For each source id, its entry for the empty word and then its translations.</summary>
    public WordTranslation[][] Translations { get; }

    public Filler[] Fillers { get; }

    /// <summary>
    /// Model 4's log probabilities in the <see cref="Model4Layout"/>, or Model 2's probability of the empty word and
    /// then its weights of the <see cref="Displacements"/>.
    /// </summary>
    public float[] Parameters { get; }

    public byte[] SourceClasses { get; }

    public byte[] TargetClasses { get; }

    public double[] Weights { get; }

    public static string SpellSource(int id) => $"s{id}";

    public static string SpellTarget(int id) => TargetWords[id - FirstWord];

    /// <summary>The ids of a source sentence, in which about one word in eight has no translation.</summary>
    public static int[] RandomSentence(SeededRandom random, int length) =>
        Make(length, _ => random.Next(8) == 0 ? UntranslatableWord : FirstWord + random.Next(TranslatableWords));

    /// <summary>Writes the model into a folder, and opens it.</summary>
    public Translator Write(TempFolder folder)
    {
        VocabularyBuilder source = VocabularyOf(Enumerable.Range(FirstWord, SourceWordCount).Select(SpellSource));
        VocabularyBuilder target = VocabularyOf(TargetTokens);
        var work = new WorkContext { Threads = 1 };
        LanguageModel.Write(
            folder[PartNames.LanguageModel],
            ReferenceLanguageModel.ParseArpa(Ngrams.ToString(), target),
            work
        );
        Vocabulary.Write(folder[PartNames.SourceVocabulary], source);
        Vocabulary.Write(folder[PartNames.TargetVocabulary], target);
        WriteChannel(folder);

        StackKind kind = IsModel4 ? StackKind.WithModel4 : StackKind.WithModel2;
        SystemSettings untuned = kind.UntunedSettings(OptionValues.None, []);
        SystemSettings settings = untuned with
        {
            Weights = [.. untuned.Weights.Select((weight, feature) => weight with { Value = Weights[feature] })],
        };
        var manifest = new ModelManifest(
            "xx",
            "yy",
            true,
            [settings],
            SystemCatalog.BuiltIn.DescribeParts(folder.Root)
        );
        manifest.Write(folder.Root);
        return Translator.Open(folder.Root);
    }

    private static T[] Make<T>(int count, Func<int, T> itemAt) => [.. Enumerable.Range(0, count).Select(itemAt)];

    private static float RandomLogProb(SeededRandom random) => -(1 + random.Next(4000)) / 1000f;

    /// <summary>Some weights are negative, as tuning may make them.</summary>
    private static double RandomWeight(SeededRandom random, int feature) =>
        feature == StackFeatures.Unknown ? -100 : (random.Next(120) - 20) / 100.0;

    private static byte[] RandomClasses(SeededRandom random, int wordCount) =>
        [.. new byte[FirstWord], .. Make(wordCount, _ => (byte)random.Next(WordClasses.Count))];

    /// <summary>The empty word's entry, and for a translatable word one or two more.</summary>
    private static WordTranslation[] RandomTranslations(SeededRandom random, int source)
    {
        List<WordTranslation> row = [RandomEntry(TranslationCounts.EmptyWord)];
        int draws = source is >= FirstWord and < UntranslatableWord ? 2 : 0;
        for (int draw = 0; draw < draws; draw++)
        {
            int word = FirstWord + random.Next(TargetWords.Length);
            if (!row.Exists(entry => entry.Word == word))
            {
                row.Add(RandomEntry(word));
            }
        }

        return [.. row];

        WordTranslation RandomEntry(int word) => new(word, RandomLogProb(random), RandomLogProb(random));
    }

    private static VocabularyBuilder VocabularyOf(IEnumerable<string> words)
    {
        var vocabulary = new VocabularyBuilder();
        foreach (string word in words)
        {
            vocabulary.Add(word);
        }

        return vocabulary;
    }

    private void WriteChannel(TempFolder folder)
    {
        using PartWriter part = IsModel4
            ? new PartWriter(folder[StackKind.Model4Part], Model4.Format)
            : new PartWriter(folder[StackKind.Model2Part], Model2.Format);
        int[] rowStarts = Make(Translations.Length + 1, end => Translations[..end].Sum(row => row.Length));
        part.WriteSection<int>(rowStarts);
        part.WriteSection<WordTranslation>([.. Translations.SelectMany(row => row)]);

        // Where each target word's tokens start, and the tokens: none for the markers, and then a, b, c and "a b".
        part.WriteSection<int>([0, 0, 0, 0, 1, 2, 3, 5]);
        part.WriteSection<int>([3, 4, 5, 3, 4]);
        part.WriteSection<Filler>(Fillers);
        if (IsModel4)
        {
            part.WriteSection<byte>(SourceClasses);
            part.WriteSection<byte>(TargetClasses);
        }

        part.WriteSection<float>(Parameters);
    }
}
