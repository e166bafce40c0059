using Cluster.Engine.Learning.Analysis.Perceptrons;
using Cluster.Engine.Learning.Analysis.Stages;
using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Learning.Analysis;

/// <summary>
/// The stages of an analyser, and their layout in its part. The sections are the lexicon's slots and pool, and then the weights
/// of the segmenter, tagger, second tagger, morphology, chunker, relations and parser. A stage that it lacks has no weights.
/// </summary>
internal sealed class AnalyserModel(
    Segmenter segmenter,
    Tagger tagger,
    Tagger secondTagger,
    Morphology morphology,
    Chunker chunker,
    RelationLabeller relations
)
{
    public static readonly PartFormat Format = new("analyser", 1, Sections: 9);

    private const int FirstStage = 2;
    private const int ParserSection = 8;

    public Segmenter Segmenter => segmenter;

    public Tagger Tagger => tagger;

    public Tagger SecondTagger => secondTagger;

    public Morphology Morphology => morphology;

    public Chunker Chunker => chunker;

    public RelationLabeller Relations => relations;

    public Flat<sbyte> Parser { get; set; }

    private Stage[] Stages => [segmenter, tagger, secondTagger, morphology, chunker, relations];

    public static (AnalyserModel Model, Lexicon Lexicon) Read(MappedPart part)
    {
        var lexicon = new Lexicon(new(part, 0), new(part, 1));
        string[] tags = lexicon.List(Entry.Labels, "1");
        LabelSet bundles = Morphology.Bundles(lexicon.List(Entry.Labels, "3"));
        var model = new AnalyserModel(
            new Segmenter(),
            new Tagger(tags, second: false),
            new Tagger(lexicon.List(Entry.Labels, "2"), second: true),
            new Morphology(
                bundles,
                Array.ConvertAll(tags, tag =>
                    Array.ConvertAll(lexicon.List(Entry.BundlesOfTag, tag), bundle => bundles[bundle])
                )
            ),
            new Chunker(lexicon.List(Entry.Labels, "4")),
            new RelationLabeller(lexicon.List(Entry.Labels, "5"))
        )
        {
            Parser = new(part, ParserSection),
        };
        foreach ((int index, Stage stage) in model.Stages.Index())
        {
            stage.Table = new(part, FirstStage + index);
        }

        return (model, lexicon);
    }

    /// <summary>Adds the labels to the lexicon, and writes the part.</summary>
    public void Write(string path, Lexicon.Builder entries)
    {
        foreach ((int index, Stage stage) in Stages.Index())
        {
            entries.Add(Entry.Labels, $"{index}", stage.Labels.Names);
        }

        foreach ((int tag, string name) in tagger.Labels.Names.Index())
        {
            entries.Add(
                Entry.BundlesOfTag,
                name,
                morphology.BundlesOfTag[tag].Select(bundle => morphology.Labels.Names[bundle])
            );
        }

        Lexicon lexicon = entries.Build();
        using var part = new PartWriter(path, Format);
        part.WriteSection(lexicon.Slots.Span);
        part.WriteSection(lexicon.Pool.Span);
        Array.ForEach(Stages, stage => part.WriteSection(stage.Table.Span));
        part.WriteSection(Parser.Span);
    }
}
