using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;
using Akka.Actor.Setup;
using Cluster.Node.Security;

namespace Cluster.Node.Hosting;

/// <summary>
/// A node's log, on standard error: one line an entry, as text or as JSON. An entry that mentions a job gets its id
/// as a field. It is a <see cref="Setup"/> so that <see cref="NodeLogger"/> can find it.
/// </summary>
internal sealed partial class NodeLog(bool json = false) : Setup
{
    public void Info(string message) => Write("info", message);

    public void Warning(string message) => Write("warning", message);

    public void Error(string message) => Write("error", message);

    public void Write(string level, string message) => Console.Error.WriteLine(Format(DateTime.UtcNow, level, message));

    public string Format(DateTime utc, string level, string message)
    {
        static string Quoted(string text) =>
            $"\"{JsonEncodedText.Encode(System.Text.Encoding.UTF8.GetBytes(text), JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

        string time = utc.ToString("yyyy-MM-ddTHH:mm:ss.fffZ", CultureInfo.InvariantCulture);
        string text = string.Concat(
            Secrets.Hide(message.Split("   at ")[0]).Trim().Select(c => char.IsControl(c) ? ' ' : c)
        );
        if (!json)
        {
            return $"{time} {level} {text}";
        }

        string job = JobId().Match(text) is { Success: true } found ? $",\"job\":\"{found.Groups[1]}\"" : "";
        return $"{{\"time\":\"{time}\",\"level\":\"{level}\"{job},\"message\":{Quoted(text)}}}";
    }

    // Our own entries, an entity's id in Akka's, and a route.
    [GeneratedRegex(@"\b(?:Job |job-|jobs/)([0-9a-f]{32})\b")]
    private static partial Regex JobId();
}
