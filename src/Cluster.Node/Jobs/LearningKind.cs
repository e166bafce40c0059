using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Training;
using Cluster.Engine.Training.Teaching;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Plans;
using Cluster.Messages;
using Google.Protobuf;

namespace Cluster.Node.Jobs;

/// <summary>
/// A change to a model, such as corrected sentences or new terms, as a job of one task. Making the new parts needs the
/// open model, which only workers have. The request is a <see cref="LearningRequest"/>, and the task's result is a
/// <see cref="LearningResult"/>.
/// </summary>
internal sealed class LearningKind() : PlannedJobKind(Name)
{
    public const string Name = "learn";

    public override bool TeachesModel => true;

    public static byte[] ToRequest(LearnRequest change)
    {
        var request = new LearningRequest
        {
            Pairs = { WrittenPairs.ToWire(change.Pairs) },
            Terms = { WrittenPairs.ToWire(change.Terms) },
        };
        if (change.Patterns is { } patterns)
        {
            // A client's JSON may have nulls where the types allow none.
            request.PatternLines.AddRange(patterns.Lines.Select(line => line ?? ""));
            request.PatternFile = patterns.Name ?? "";
        }

        if (change.Undo is int number)
        {
            request.Undo = number;
        }

        return request.ToByteArray();
    }

    public override IPlan<ModelOutcome> Plan(JobDefinition job, byte[] request) => new OneTaskPlan();

    protected override async Task<IPlanWorker> StartWorkerAsync(byte[] request, Func<Task<Translator>> openModel) =>
        new LearningWorker(FromRequest(request), await openModel());

    private static LearnRequest FromRequest(byte[] bytes)
    {
        LearningRequest request = LearningRequest.Parser.ParseFrom(bytes);
        return new LearnRequest(
            WrittenPairs.FromWire(request.Pairs),
            WrittenPairs.FromWire(request.Terms),
            request.PatternLines.Count > 0 ? new PatternFile(request.PatternFile, request.PatternLines) : null,
            request.HasUndo ? request.Undo : null
        );
    }

    private sealed class OneTaskPlan : IPlan<ModelOutcome>
    {
        private ModelOutcome? _outcome;

        public bool Finished => _outcome is not null;

        public int TaskCount => 1;

        public byte[] Shared => [];

        public WorkProgress Progress => new("Learning", Done: 0, Total: 1, "changes");

        public ModelOutcome Outcome => _outcome ?? throw new InvalidOperationException("The task has not run.");

        public void Advance(IReadOnlyList<byte[]> results)
        {
            LearningResult result = LearningResult.Parser.ParseFrom(results[0]);
            ModelManifest manifest = ModelManifest.Parse(result.Manifest.Memory, ModelManifest.FileName);
            _outcome = new ModelOutcome(manifest, [.. result.Parts.Select(part => part.ToByteArray())]);
        }
    }

    private sealed class LearningWorker(LearnRequest change, Translator model) : IPlanWorker
    {
        public StageFunction Load(byte[] shared, IReadOnlyList<byte[]> gathered) => _ => Learn().ToByteArray();

        private LearningResult Learn()
        {
            DirectoryInfo newParts = Directory.CreateTempSubdirectory("mtc-learning-");
            try
            {
                Learned learned = Learner.Apply(model, change, newParts.FullName, new WorkContext { Threads = 1 });
                IEnumerable<string> paths = Directory.GetFiles(newParts.FullName).Order(StringComparer.Ordinal);
                return new LearningResult
                {
                    Manifest = ByteString.CopyFrom(learned.Manifest.ToBytes()),
                    Parts = { paths.Select(path => UnsafeByteOperations.UnsafeWrap(File.ReadAllBytes(path))) },
                    Change = learned.Change,
                    Report = { learned.Report },
                };
            }
            finally
            {
                newParts.Delete(recursive: true);
            }
        }
    }
}
