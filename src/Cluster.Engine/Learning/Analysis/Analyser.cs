using System.Collections.Concurrent;
using Cluster.Engine.Learning.Analysis.Perceptrons;
using Cluster.Engine.Learning.Analysis.Stages;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Text;

namespace Cluster.Engine.Learning.Analysis;

/// <summary>Finds the words, tags, lemmas, features, chunks and dependencies of a sentence of a model's tokens. Thread-safe.</summary>
internal sealed class Analyser : IDisposable
{
    private readonly MappedPart _part;
    private readonly AnalyserModel _model;
    private readonly Lexicon _lexicon;
    private readonly Spelling _spelling;
    private readonly Inflector _inflector;
    private readonly ConcurrentBag<Parser> _parsers = [];

    private Analyser(string path)
    {
        _part = new MappedPart(path, AnalyserModel.Format);
        (_model, _lexicon) = AnalyserModel.Read(_part);
        _spelling = Spelling.Read(_lexicon);
        _inflector = new Inflector(_lexicon);
    }

    private enum Depth
    {
        Tags,
        Chunks,
        Everything,
    }

    /// <summary>Whether the treebank had trees. If not, <see cref="Parse"/> leaves every head at -1.</summary>
    public bool HasParser => !_model.Parser.Span.IsEmpty;

    public static Analyser Open(string path) => new(path);

    /// <summary>The words and their tags alone.</summary>
    public Word[] Tag(string[] tokens) => Analyse(tokens, FindWords(tokens), Depth.Tags);

    /// <summary>The words, their tags and their chunks.</summary>
    public Word[] Chunk(string[] tokens) => Analyse(tokens, FindWords(tokens), Depth.Chunks);

    public Word[] Parse(string[] tokens) => Analyse(tokens, FindWords(tokens), Depth.Everything);

    /// <summary>Up to <paramref name="count"/> analyses with distinct trees, best first.</summary>
    public List<Word[]> Parses(string[] tokens, int count)
    {
        List<Word[]> others = [];
        Word[] best = Analyse(tokens, FindWords(tokens), Depth.Everything, count - 1, others);
        return [best, .. others];
    }

    /// <summary>Like <see cref="Parse"/>, but each token is one word.</summary>
    public Word[] ParseWords(string[] words) =>
        Analyse(words, [.. Enumerable.Range(0, words.Length + 1)], Depth.Everything);

    /// <summary>The universal tags that the word of these tokens had in the treebank, commonest first.</summary>
    public string[] TagsOf(string[] tokens) =>
        _lexicon.List(Entry.TagsOfWord, Sheet.KeyOf(_spelling.Plain(string.Concat(tokens.Select(_spelling.Plain)))));

    /// <summary>
    /// The form of a lemma, spelt as the corpus would. The features may be in any order, and may be only some of a word's.
    /// A lemma that the treebank lacks inflects like those with the same ending.
    /// </summary>
    public string Inflect(string lemma, string tag, string features)
    {
        string plain = _spelling.Plain(lemma),
            form = IsWord(plain) ? _inflector.Inflect(plain, tag, features) : plain;
        return form == plain || form.Length == 0 ? lemma : _spelling.Escape(form);
    }

    public void Dispose() => _part.Dispose();

    private static bool IsWord(string text) => text != Placeholder.Token && text.Any(char.IsLetter);

    // The first token of each word, and then the number of tokens.
    private List<int> FindWords(string[] tokens)
    {
        List<int> starts = new(tokens.Length + 1);
        int[]? labels = null;
        if (!_model.Segmenter.Table.Span.IsEmpty)
        {
            var sheet = new Sheet(_spelling.Plain(tokens), caseless: false);
            Segmenter.Match(sheet, key => _lexicon.Number(key) > 0);
            labels = _model.Segmenter.Label(sheet);
        }

        for (int at = 0; at < tokens.Length; at++)
        {
            bool joined =
                at > 0
                && tokens[at] != Placeholder.Token
                && tokens[at - 1] != Placeholder.Token
                && (
                    labels is not null
                        ? !Segmenter.StartsWord(labels[at])
                        : _spelling.Has(Habits.Tokenized)
                            && starts[^1] == at - 1
                            && _spelling.Joins(tokens[at - 1], tokens[at])
                );
            if (!joined)
            {
                starts.Add(at);
            }
        }

        starts.Add(tokens.Length);
        return starts;
    }

    private Word[] Analyse(string[] tokens, List<int> starts, Depth depth, int more = 0, List<Word[]>? others = null)
    {
        string[] forms = new string[starts.Count - 1];
        for (int at = 0; at < forms.Length; at++)
        {
            forms[at] =
                starts[at + 1] - starts[at] == 1
                    ? tokens[starts[at]]
                    : string.Concat(
                        tokens[starts[at]..starts[at + 1]].Select(token => token.Trim(Spacing.Glue, Spacing.Gap))
                    );
        }

        Sheet sheet = _spelling.Sheet(_spelling.Plain(forms));
        bool twoTaggers = !_model.SecondTagger.Table.Span.IsEmpty;
        for (int at = 0; at < sheet.Count; at++)
        {
            sheet[at].TagHint = (uint)_lexicon.Number(Lexicon.Key(Entry.TagHint, sheet.Keys[at]));
            sheet[at].PennHint = twoTaggers ? (uint)_lexicon.Number(Lexicon.Key(Entry.PennHint, sheet.Keys[at])) : 0;
        }

        sheet.HideFirstCapital();
        int[] tags = _model.Tagger.Label(sheet),
            fineTags = tags;
        _model.Tagger.Write(sheet, tags);
        if (twoTaggers)
        {
            _model.SecondTagger.Write(sheet, fineTags = _model.SecondTagger.Label(sheet));
        }

        int[]? chunks = depth >= Depth.Chunks ? _model.Chunker.Label(sheet) : null,
            bundles = null,
            relations = null;
        Parser? parser = null;
        if (depth == Depth.Everything)
        {
            _model.Morphology.Write(sheet, bundles = _model.Morphology.Label(sheet));
            parser =
                !HasParser || sheet.Count == 0 ? null
                : _parsers.TryTake(out Parser? idle) ? idle
                : new Parser();
            parser?.Parse(sheet, _model.Parser.Span);
            relations = parser is null ? null : _model.Relations.Label(sheet);
        }

        var words = new Word[forms.Length];
        for (int at = 0; at < words.Length; at++)
        {
            string tag = _model.Tagger.Tags[tags[at]],
                features = bundles is null ? Word.None : _model.Morphology.Labels.Names[bundles[at]];
            words[at] = new Word(
                forms[at],
                starts[at],
                starts[at + 1],
                bundles is not null && IsWord(sheet.Texts[at])
                    ? _spelling.Escape(Lemmatiser.Lemma(_lexicon, sheet, at, tag, features))
                    : forms[at],
                tag,
                (twoTaggers ? _model.SecondTagger : _model.Tagger).FineTags[fineTags[at]],
                features,
                relations is null ? -1 : sheet[at].Head,
                relations is null ? Word.None : _model.Relations.Labels.Names[relations[at]],
                chunks is null ? Word.Outside : _model.Chunker.Labels.Names[chunks[at]]
            );
        }

        if (parser is not null)
        {
            AddOthers(parser, sheet, words, more, others);
            _parsers.Add(parser);
        }

        return words;
    }

    // Different moves can build the same tree.
    private void AddOthers(Parser parser, Sheet sheet, Word[] best, int more, List<Word[]>? others)
    {
        for (int rank = 1; others?.Count < more && parser.Choose(sheet, rank); rank++)
        {
            if (others.Append(best).All(known => known.Index().Any(word => word.Item.Head != sheet[word.Index].Head)))
            {
                int[] relations = _model.Relations.Label(sheet);
                others.Add([
                    .. best.Select(
                        (word, at) =>
                            word with
                            {
                                Head = sheet[at].Head,
                                Relation = _model.Relations.Labels.Names[relations[at]],
                            }
                    ),
                ]);
            }
        }
    }
}
