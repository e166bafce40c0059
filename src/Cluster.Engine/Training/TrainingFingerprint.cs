using System.IO.Hashing;
using System.Runtime.InteropServices;
using Cluster.Engine.Systems.Common;

namespace Cluster.Engine.Training;

/// <summary>
/// Hashes everything that decides a model, this build of the engine included. A run reuses the finished parts of an
/// interrupted one only if their fingerprints are equal.
/// </summary>
internal static class TrainingFingerprint
{
    public static string Of(TrainingJob job)
    {
        var hash = new XxHash128();
        Guid build = typeof(TrainingFingerprint).Module.ModuleVersionId;
        AppendLine(hash, $"{build} {job.From} {job.To} {job.Tokenized} {job.Tune} {job.Seed}");
        AppendText(hash, job.Systems);
        AppendText(hash, job.Corpus.Source);
        AppendText(hash, job.Corpus.Target);
        AppendText(hash, job.Monolingual);
        AppendText(hash, job.Dev?.Source ?? []);
        AppendText(hash, job.Dev?.Target ?? []);
        foreach (SystemOption option in job.Catalog.Options.Where(job.Options.Has))
        {
            AppendLine(hash, option.Name);
            AppendText(hash, option.Fingerprint(job.Options));
        }

        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    /// <summary>The count comes first, so that moving a line from one text to the next changes the hash.</summary>
    private static void AppendText(XxHash128 hash, IReadOnlyList<string> lines)
    {
        AppendLine(hash, $"{lines.Count}");
        foreach (string line in lines)
        {
            AppendLine(hash, line);
        }
    }

    private static void AppendLine(XxHash128 hash, string line)
    {
        hash.Append(MemoryMarshal.AsBytes(line.AsSpan()));
        hash.Append("\n\0"u8);
    }
}
