using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Training.Teaching;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;
using Cluster.Messages;
using Google.Protobuf;

namespace Cluster.Node.Jobs;

/// <summary>A change to a model as a job of one task. A worker makes the new parts, because it has the model open.</summary>
internal sealed class LearningKind : IJobKind
{
    public const string Name = "learn";

    public static IEnumerable<WrittenPair> ToWire(IEnumerable<TextPair?>? pairs) =>
        (pairs ?? []).Select(pair => new WrittenPair { Source = pair?.Source ?? "", Target = pair?.Target ?? "" });

    public static TextPair[] FromWire(IEnumerable<WrittenPair> pairs) =>
        [.. pairs.Select(pair => new TextPair(pair.Source, pair.Target))];

    public static byte[] ToRequest(LearnRequest change)
    {
        var request = new LearningRequest
        {
            Pairs = { ToWire(change.Pairs) },
            Terms = { ToWire(change.Terms) },
            PatternLines = { change.Patterns?.Lines.Select(line => line ?? "") ?? [] },
            PatternFile = change.Patterns?.Name ?? "",
        };
        if (change.Undo is int number)
        {
            request.Undo = number;
        }

        return request.ToByteArray();
    }

    public IJobPlan Plan(JobDefinition job, byte[] request) => new OneTask();

    public async Task<IJobRunner> StartAsync(byte[] request, Func<Task<Translator>> openModel) =>
        new Runner(LearningRequest.Parser.ParseFrom(request), await openModel());

    private sealed class OneTask : IJobPlan
    {
        private LearningResult? _result;

        public ModelManifest? Outcome =>
            _result is null ? null : ModelManifest.Parse(_result.Manifest.Memory, ModelManifest.FileName);

        public IEnumerable<byte[]> NewParts => _result!.Parts.Select(part => part.ToByteArray());

        public int TaskCount => 1;

        public byte[] Shared => [];

        public WorkProgress Progress => new("Learning", 0, 1, "changes");

        public void Advance(IReadOnlyList<byte[]> results) => _result = LearningResult.Parser.ParseFrom(results[0]);
    }

    private sealed class Runner(LearningRequest request, Translator model) : IJobRunner
    {
        public TaskFunction Load(byte[] shared, IReadOnlyList<byte[]> gathered) =>
            (_, _) =>
            {
                var change = new LearnRequest(
                    FromWire(request.Pairs),
                    FromWire(request.Terms),
                    request.PatternLines.Count > 0 ? new PatternFile(request.PatternFile, request.PatternLines) : null,
                    request.HasUndo ? request.Undo : null
                );
                DirectoryInfo folder = Directory.CreateTempSubdirectory("mtc-learning-");
                try
                {
                    Learned learned = Learner.Apply(model, change, folder.FullName, new WorkContext { Threads = 1 });
                    return new LearningResult
                    {
                        Manifest = ByteString.CopyFrom(learned.Manifest.ToBytes()),
                        Parts =
                        {
                            Directory
                                .GetFiles(folder.FullName)
                                .Order(StringComparer.Ordinal)
                                .Select(part => UnsafeByteOperations.UnsafeWrap(File.ReadAllBytes(part))),
                        },
                        Change = learned.Change,
                        Report = { learned.Report },
                    }.ToByteArray();
                }
                finally
                {
                    folder.Delete(recursive: true);
                }
            };
    }
}
