using System.Text;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;
using Cluster.Messages;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Jobs;

/// <summary>Translation as a job: a task renders a range of lines, and the results in order are the output.</summary>
internal sealed class TranslationKind : IJobKind
{
    public const string Name = "translate";

    /// <summary>The one mapping of settings to the wire. The bytes are part of a job's id.</summary>
    public static byte[] ToRequest(TranslationSettings settings)
    {
        var request = new TranslationRequest
        {
            Nbest = settings.Nbest,
            Format = settings.Format.ToString().ToLowerInvariant(),
            Glossary = { LearningKind.ToWire(settings.Glossary) },
        };
        request.Memory.Add(LearningKind.ToWire(settings.Memory));
        if (settings.System is not null)
        {
            request.System = settings.System;
        }

        if (settings.Beam is int beam)
        {
            request.Beam = beam;
        }

        request.Brackets = settings.Brackets == Bracketing.None ? "" : settings.Brackets.ToString().ToLowerInvariant();
        return request.ToByteArray();
    }

    /// <summary>Long n-best lists and wide beams make a line slower.</summary>
    public static int TaskBytes(TranslationSettings settings) =>
        Limits.TaskBytes / Math.Max(1, Math.Max(settings.Nbest / 4, (settings.Beam ?? 0) / 50));

    public static TranslationSettings FromRequest(byte[] bytes)
    {
        TranslationRequest request = TranslationRequest.Parser.ParseFrom(bytes);
        Bracketing brackets =
            request.Brackets.Length == 0 ? Bracketing.None
            : Enum.TryParse(request.Brackets, ignoreCase: true, out Bracketing named) ? named
            : throw new RefusedException(
                RefusalKind.Invalid,
                $"This node knows no brackets '{request.Brackets}'. Upgrade every node."
            );
        return Enum.TryParse(request.Format, ignoreCase: true, out OutputFormat format)
            ? new TranslationSettings(
                request.HasSystem ? request.System : null,
                request.HasBeam ? request.Beam : null,
                request.Nbest,
                format,
                brackets
            )
            {
                Glossary = request.Glossary.Count > 0 ? LearningKind.FromWire(request.Glossary) : null,
                Memory = request.Memory.Count > 0 ? LearningKind.FromWire(request.Memory) : null,
            }
            : throw new RefusedException(
                RefusalKind.Invalid,
                $"This node knows no format '{request.Format}'. Upgrade every node."
            );
    }

    public async Task<IJobRunner> StartAsync(byte[] request, Func<Task<Translator>> openModel) =>
        new Runner(FromRequest(request), await openModel());

    private sealed class Runner(TranslationSettings settings, Translator translator) : IJobRunner
    {
        public TaskFunction Load(byte[] shared, IReadOnlyList<byte[]> gathered) =>
            (lease, lines) =>
                Encoding.UTF8.GetBytes(
                    lease.Copy
                        ? string.Concat(
                            lines.Select(
                                (line, index) => Renderer.RenderCopy(lease.Task.Id.First + index, line, settings)
                            )
                        )
                        : translator.Render(lease.Task.Id.First, lines, settings)
                );
    }
}
