using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Grammatical.Grammars;
using Cluster.Engine.Systems.Patterns.Notation;
using Cluster.Engine.Systems.Phrase;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Training;

/// <summary>Lines that translate each other, and what to call them in messages.</summary>
internal sealed record Bitext(string Name, IReadOnlyList<string> Source, IReadOnlyList<string> Target)
{
    /// <summary>For systems that can do without parallel text.</summary>
    public static Bitext None { get; } = new("", [], []);

    public static Bitext Read(string source, string target, string? encoding, WorkContext work)
    {
        IReadOnlyList<string>[] sides = ParallelText.Read([source, target], encoding, work);
        return new Bitext($"{source} and {target}", sides[0], sides[1]);
    }
}

/// <summary>Everything that decides a trained model.</summary>
internal sealed record TrainingJob(string From, string To, Bitext Corpus)
{
    /// <summary>The pairs to tune on. With none, some are held out of the corpus.</summary>
    public Bitext? Dev { get; init; }

    /// <summary>More target text for the language model.</summary>
    public IReadOnlyList<string> Monolingual { get; init; } = [];

    /// <summary>The names of the systems to build.</summary>
    public IReadOnlyList<string> Systems { get; init; } = [PhraseSystem.Name];

    public IReadOnlyList<LexiconLine> Lexicon { get; init; } = [];

    public WrittenGrammar? Grammar { get; init; }

    public PatternFile? Patterns { get; init; }

    /// <summary>Source text for the word associations of the chunk system.</summary>
    public IReadOnlyList<string> SourceMonolingual { get; init; } = [];

    /// <summary>Its mapping rules, if not the shipped ones.</summary>
    public string[][]? Structures { get; init; }

    public bool FilterCategories { get; init; }

    /// <summary>Whether the hybrid follows the paper's rule instead of weights.</summary>
    public bool HybridByCoverage { get; init; }

    /// <summary>The grammatical channel's K, if not its default.</summary>
    public int? MostSkipped { get; init; }

    public Treebank? SourceTreebank { get; init; }

    public Treebank? TargetTreebank { get; init; }

    public bool Tokenized { get; init; }

    public TextSide SourceSide => new(From, Tokenized);

    public TextSide TargetSide => new(To, Tokenized, isTarget: true);

    /// <summary>Whether to gather what a report shows. It does not change the model.</summary>
    public bool Inspect { get; init; }

    public bool Tune { get; init; } = true;

    public int Seed { get; init; } = SeededRandom.DefaultSeed;
}
