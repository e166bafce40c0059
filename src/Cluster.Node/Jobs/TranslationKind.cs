using System.Text;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;
using Cluster.Messages;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Jobs;

/// <summary>
/// Translation as a job. Its request is a <see cref="TranslationRequest"/>. A task translates a range of the input's
/// lines into UTF-8, and the tasks' results in order are the job's output.
/// </summary>
internal sealed class TranslationKind : IJobKind
{
    public const string Name = "translate";

    // Each this many entries of an n-best list, or this much beam, are taken to cost as much as a plain translation.
    private const int NbestPerPlainTranslation = 4;
    private const int BeamPerPlainTranslation = 50;

    string IJobKind.Name => Name;

    /// <summary>
    /// The one mapping of settings to the wire. The bytes are part of a job's id. <see cref="Bracketing.None"/> is
    /// an empty string, which is also what Protobuf reads from a request that lacks the field.
    /// </summary>
    public static byte[] ToRequest(TranslationSettings settings)
    {
        var request = new TranslationRequest
        {
            Nbest = settings.Nbest,
            Format = WireName(settings.Format),
            Brackets = settings.Brackets == Bracketing.None ? "" : WireName(settings.Brackets),
            Glossary = { WrittenPairs.ToWire(settings.Glossary) },
            Memory = { WrittenPairs.ToWire(settings.Memory) },
        };
        if (settings.System is not null)
        {
            request.System = settings.System;
        }

        if (settings.Beam is int beam)
        {
            request.Beam = beam;
        }

        return request.ToByteArray();
    }

    public static TranslationSettings FromRequest(byte[] bytes)
    {
        TranslationRequest request = TranslationRequest.Parser.ParseFrom(bytes);
        Bracketing brackets =
            request.Brackets.Length == 0 ? Bracketing.None : ParseWireName<Bracketing>(request.Brackets, "brackets");
        OutputFormat format = ParseWireName<OutputFormat>(request.Format, "format");
        string? system = request.HasSystem ? request.System : null;
        int? beam = request.HasBeam ? request.Beam : null;
        return new TranslationSettings(system, beam, request.Nbest, format, brackets)
        {
            Glossary = request.Glossary.Count > 0 ? WrittenPairs.FromWire(request.Glossary) : null,
            Memory = request.Memory.Count > 0 ? WrittenPairs.FromWire(request.Memory) : null,
        };
    }

    /// <summary>How much input a task takes. Long n-best lists and wide beams are slower, so they get less.</summary>
    public static int TaskBytes(TranslationSettings settings)
    {
        int nbestCost = settings.Nbest / NbestPerPlainTranslation;
        int beamCost = (settings.Beam ?? 0) / BeamPerPlainTranslation;
        return Limits.TaskBytes / Math.Max(1, Math.Max(nbestCost, beamCost));
    }

    public async Task<IJobRunner> StartAsync(byte[] request, Func<Task<Translator>> openModel) =>
        new Runner(FromRequest(request), await openModel());

    private static string WireName(Enum value) => value.ToString().ToLowerInvariant();

    private static T ParseWireName<T>(string name, string setting)
        where T : struct, Enum
    {
        if (!Enum.TryParse(name, ignoreCase: true, out T value))
        {
            throw new RefusedException(
                RefusalKind.Invalid,
                $"This node knows no {setting} '{name}'. Upgrade every node."
            );
        }

        return value;
    }

    private sealed class Runner(TranslationSettings settings, Translator translator) : IJobRunner
    {
        /// <summary>The arguments are the input of a plan's stage, which a translation job does not have.</summary>
        public TaskFunction Load(byte[] shared, IReadOnlyList<byte[]> gathered) => Run;

        private byte[] Run(TaskLease lease, IReadOnlyList<string> lines)
        {
            long firstLine = lease.Task.Id.First;
            string output = lease.Copy ? CopyThrough(firstLine, lines) : translator.Render(firstLine, lines, settings);
            return Encoding.UTF8.GetBytes(output);
        }

        private string CopyThrough(long firstLine, IReadOnlyList<string> lines) =>
            string.Concat(lines.Select((line, index) => ResultFormatter.RenderCopy(firstLine + index, line, settings)));
    }
}
