using Cluster.Engine.Learning.Analysis.Labellers;
using Cluster.Engine.Learning.Analysis.Perceptrons;
using Cluster.Engine.Learning.Analysis.Storage;
using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Learning.Analysis;

/// <summary>
/// The trained stages of an <see cref="Analyser"/>, and how they are stored in its part. The part's sections are the
/// lexicon's slots and pool, the weights of each labeller in the order of this class's parameters, and the parser's
/// weights. A stage that the treebank could not teach has an empty section. The labellers' labels are in the lexicon.
/// </summary>
internal sealed class AnalyserModel(
    Segmenter segmenter,
    Tagger tagger,
    Tagger pennTagger,
    MorphologyTagger morphologyTagger,
    Chunker chunker,
    RelationLabeller relationLabeller
)
{
    public static readonly PartFormat Format = new("analyser", Version: 1, Sections: 9);

    private const int SlotsSection = 0;
    private const int PoolSection = 1;
    private const int FirstLabellerSection = 2;
    private const int ParserSection = 8;

    /// <summary>A labeller's place in <see cref="Labellers"/>, which also names its list of labels.</summary>
    private enum LabellerNumber
    {
        Segmenter,
        Tagger,
        PennTagger,
        MorphologyTagger,
        Chunker,
        RelationLabeller,
    }

    public Segmenter Segmenter => segmenter;

    public Tagger Tagger => tagger;

    public Tagger PennTagger => pennTagger;

    public MorphologyTagger MorphologyTagger => morphologyTagger;

    public Chunker Chunker => chunker;

    public RelationLabeller RelationLabeller => relationLabeller;

    public ArrayOrSection<sbyte> ParserWeights { get; set; }

    private SequenceLabeller[] Labellers =>
        [segmenter, tagger, pennTagger, morphologyTagger, chunker, relationLabeller];

    public static AnalyserLexicon ReadLexicon(MappedPart part) =>
        new(new ArrayOrSection<ulong>(part, SlotsSection), new ArrayOrSection<char>(part, PoolSection));

    /// <summary>The weights stay in the part, so the result is valid until that is disposed.</summary>
    public static AnalyserModel Read(MappedPart part, AnalyserLexicon lexicon)
    {
        string[] tagLabels = ReadLabels(lexicon, LabellerNumber.Tagger);
        var model = new AnalyserModel(
            new Segmenter(),
            new Tagger(tagLabels, isPennTagger: false),
            new Tagger(ReadLabels(lexicon, LabellerNumber.PennTagger), isPennTagger: true),
            ReadMorphologyTagger(lexicon, tagLabels),
            new Chunker(ReadLabels(lexicon, LabellerNumber.Chunker)),
            new RelationLabeller(ReadLabels(lexicon, LabellerNumber.RelationLabeller))
        );
        foreach ((int number, SequenceLabeller labeller) in model.Labellers.Index())
        {
            labeller.Weights = new ArrayOrSection<sbyte>(part, FirstLabellerSection + number);
        }

        model.ParserWeights = new ArrayOrSection<sbyte>(part, ParserSection);
        return model;
    }

    /// <summary>Adds the labels to the entries that training has made, and writes the part.</summary>
    public void Write(string path, AnalyserLexiconBuilder entries)
    {
        AddLabels(entries);
        AnalyserLexicon lexicon = entries.Build();
        using var part = new PartWriter(path, Format);
        part.WriteSection(lexicon.Slots);
        part.WriteSection(lexicon.Pool);
        foreach (SequenceLabeller labeller in Labellers)
        {
            part.WriteSection(labeller.Weights.Span);
        }

        part.WriteSection(ParserWeights.Span);
    }

    private static string[] ReadLabels(AnalyserLexicon lexicon, LabellerNumber number) =>
        lexicon.List(EntryKind.Labels, $"{(int)number}");

    private static MorphologyTagger ReadMorphologyTagger(AnalyserLexicon lexicon, string[] tagLabels)
    {
        LabelSet bundles = MorphologyTagger.LabelsFor(ReadLabels(lexicon, LabellerNumber.MorphologyTagger));
        return new MorphologyTagger(bundles, Array.ConvertAll(tagLabels, BundlesOf));

        int[] BundlesOf(string tagLabel) =>
            Array.ConvertAll(lexicon.List(EntryKind.BundlesOfTagLabel, tagLabel), bundles.IdOf);
    }

    private void AddLabels(AnalyserLexiconBuilder entries)
    {
        foreach ((int number, SequenceLabeller labeller) in Labellers.Index())
        {
            entries.AddList(EntryKind.Labels, $"{number}", labeller.Labels.Names);
        }

        string[] bundleNames = morphologyTagger.Labels.Names;
        foreach ((int tagLabel, string name) in tagger.Labels.Names.Index())
        {
            int[] bundles = morphologyTagger.BundlesOfTagLabel[tagLabel];
            entries.AddList(EntryKind.BundlesOfTagLabel, name, bundles.Select(bundle => bundleNames[bundle]));
        }
    }
}
