using System.Collections.Concurrent;
using Cluster.Engine.Learning.Analysis.FeatureExtraction;
using Cluster.Engine.Learning.Analysis.Labellers;
using Cluster.Engine.Learning.Analysis.Lemmas;
using Cluster.Engine.Learning.Analysis.Parsing;
using Cluster.Engine.Learning.Analysis.Spelling;
using Cluster.Engine.Learning.Analysis.Storage;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Text;

namespace Cluster.Engine.Learning.Analysis;

/// <summary>
/// Analyses the grammar of a sentence of a model's tokens, with what <see cref="AnalyserTrainer"/> learned from a
/// treebank. It is a pipeline, in which each stage reads the results of those before it: the tokens are grouped into
/// words, and the words get tags, chunks, morphological features and lemmas, and at last heads and relations. Each
/// public method runs only as many stages as it needs. It is thread-safe.
/// </summary>
internal sealed class Analyser : IDisposable
{
    private readonly MappedPart _part;
    private readonly AnalyserLexicon _lexicon;
    private readonly AnalyserModel _model;
    private readonly CorpusSpelling _spelling;
    private readonly WordFinder _wordFinder;
    private readonly Inflector _inflector;

    // A parser is one thread's scratch memory, so a call borrows one.
    private readonly ConcurrentBag<TransitionParser> _idleParsers = [];

    private Analyser(string path)
    {
        _part = new MappedPart(path, AnalyserModel.Format);
        _lexicon = AnalyserModel.ReadLexicon(_part);
        _model = AnalyserModel.Read(_part, _lexicon);
        _spelling = CorpusSpelling.Read(_lexicon);
        _wordFinder = new WordFinder(_model.Segmenter, _lexicon, _spelling);
        _inflector = new Inflector(_lexicon);
    }

    /// <summary>The last stage to run. Morphology includes lemmas, and is all that comes before the parser.</summary>
    private enum LastStage
    {
        Tags,
        Chunks,
        Morphology,
    }

    /// <summary>Whether the treebank had trees. If not, <see cref="Parse"/> gives no heads or relations.</summary>
    public bool HasParser => !_model.ParserWeights.Span.IsEmpty;

    public static Analyser Open(string path) => new(path);

    /// <summary>The words and their tags alone.</summary>
    public Word[] Tag(string[] tokens) => Label(_wordFinder.Find(tokens), LastStage.Tags).Words;

    /// <summary>The words, their tags and their chunks.</summary>
    public Word[] Chunk(string[] tokens) => Label(_wordFinder.Find(tokens), LastStage.Chunks).Words;

    /// <summary>The best whole analysis.</summary>
    public Word[] Parse(string[] tokens) => Parses(tokens, count: 1)[0];

    /// <summary>From one to <paramref name="count"/> whole analyses with distinct trees, best first.</summary>
    public List<Word[]> Parses(string[] tokens, int count) => BestParses(_wordFinder.Find(tokens), count);

    /// <summary>Like <see cref="Parse"/>, but each token is taken to be one word.</summary>
    public Word[] ParseWords(string[] words) => BestParses(WordFinder.OneWordPerToken(words), count: 1)[0];

    /// <summary>The universal tags that the word of these tokens had in the treebank, commonest first.</summary>
    public string[] TagsOf(string[] tokens)
    {
        string form = _spelling.Normalize(string.Concat(tokens.Select(_spelling.Normalize)));
        return _lexicon.List(EntryKind.TagsOfWord, SentenceAttributes.KeyOf(form));
    }

    /// <summary>
    /// The form of a lemma, spelt as the corpus would. The features may be in any order, and may be only some of a
    /// word's. A lemma that the treebank lacks inflects like those with the same ending.
    /// </summary>
    public string Inflect(string lemma, string tag, string features)
    {
        string normalized = _spelling.Normalize(lemma);
        if (!CanInflect(normalized))
        {
            return lemma;
        }

        string form = _inflector.Inflect(normalized, tag, features);
        return form == normalized || form.Length == 0 ? lemma : _spelling.Escape(form);
    }

    public void Dispose() => _part.Dispose();

    private static bool CanInflect(string form) => form != Placeholder.Token && form.Any(char.IsLetter);

    private static bool HasSameHeads(Word[] words, SentenceAttributes sentence) =>
        Enumerable.Range(0, words.Length).All(position => words[position].Head == sentence[position].Head);

    private List<Word[]> BestParses(WordFinder.FoundWord[] found, int count)
    {
        (Word[] words, SentenceAttributes sentence) = Label(found, LastStage.Morphology);
        if (!HasParser || words.Length == 0)
        {
            return [words];
        }

        TransitionParser parser = _idleParsers.TryTake(out TransitionParser? idle) ? idle : new TransitionParser();
        parser.Parse(sentence, _model.ParserWeights.Span);
        List<Word[]> parses = [WithTree(words, sentence)];
        for (int rank = 1; parses.Count < count && parser.TrySetHeads(sentence, rank); rank++)
        {
            if (!parses.Any(parse => HasSameHeads(parse, sentence)))
            {
                parses.Add(WithTree(words, sentence));
            }
        }

        _idleParsers.Add(parser);
        return parses;
    }

    /// <summary>Runs the stages before the parser, as far as one of them.</summary>
    private UnparsedSentence Label(WordFinder.FoundWord[] found, LastStage lastStage)
    {
        SentenceAttributes sentence = AttributesOf(found);
        int[] tags = _model.Tagger.Label(sentence);
        _model.Tagger.Annotate(sentence, tags);

        // A Penn tagger, if there is one, has the last word on fine tags.
        Tagger fineTagger = _model.Tagger;
        int[] fineTags = tags;
        if (_model.PennTagger.IsTrained)
        {
            fineTagger = _model.PennTagger;
            fineTags = fineTagger.Label(sentence);
            fineTagger.Annotate(sentence, fineTags);
        }

        int[]? chunks = lastStage >= LastStage.Chunks ? _model.Chunker.Label(sentence) : null;
        int[]? bundles = null;
        if (lastStage >= LastStage.Morphology)
        {
            bundles = _model.MorphologyTagger.Label(sentence);
            _model.MorphologyTagger.Annotate(sentence, bundles);
        }

        var words = new Word[found.Length];
        for (int position = 0; position < words.Length; position++)
        {
            (string form, int start, int end) = found[position];
            string tag = _model.Tagger.Tags[tags[position]];
            string bundle = bundles is null ? Word.None : _model.MorphologyTagger.Labels.Names[bundles[position]];
            bool needsLemma = bundles is not null && CanInflect(sentence.Forms[position]);
            words[position] = new Word(
                form,
                start,
                end,
                Lemma: needsLemma ? LemmaOf(sentence, position, tag, bundle) : form,
                tag,
                FineTag: fineTagger.FineTags[fineTags[position]],
                Features: bundle,
                Head: Word.NoHead,
                Relation: Word.None,
                Chunk: chunks is null ? Word.Outside : _model.Chunker.Labels.Names[chunks[position]]
            );
        }

        return new UnparsedSentence(words, sentence);
    }

    /// <summary>What the taggers start from: each word's spelling, and the tags that it had in the treebank.</summary>
    private SentenceAttributes AttributesOf(WordFinder.FoundWord[] found)
    {
        string[] forms = _spelling.NormalizeSentence(found.Select(word => word.Form));
        SentenceAttributes sentence = _spelling.AttributesOf(forms);
        for (int position = 0; position < sentence.Count; position++)
        {
            string key = sentence.Keys[position];
            sentence[position].TagHint = HintOf(EntryKind.TagHint, key);
            if (_model.PennTagger.IsTrained)
            {
                sentence[position].PennTagHint = HintOf(EntryKind.PennTagHint, key);
            }
        }

        sentence.HideFirstCapital();
        return sentence;
    }

    private uint HintOf(EntryKind kind, string word) => (uint)_lexicon.Number(AnalyserLexicon.Key(kind, word));

    private string LemmaOf(SentenceAttributes sentence, int position, string tag, string bundle) =>
        _spelling.Escape(Lemmatiser.LemmaOf(_lexicon, sentence, position, tag, bundle));

    /// <summary>Copies of the words with the heads that the sentence has at present, and relations for them.</summary>
    private Word[] WithTree(Word[] words, SentenceAttributes sentence)
    {
        int[] relations = _model.RelationLabeller.Label(sentence);
        var parse = new Word[words.Length];
        for (int position = 0; position < parse.Length; position++)
        {
            parse[position] = words[position] with
            {
                Head = sentence[position].Head,
                Relation = _model.RelationLabeller.Labels.Names[relations[position]],
            };
        }

        return parse;
    }

    /// <summary>Words that have no tree yet, with the attributes from which the parser can find one.</summary>
    private readonly record struct UnparsedSentence(Word[] Words, SentenceAttributes Attributes);
}
