using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;
using Cluster.Node.Security;
using Microsoft.Extensions.Logging;

namespace Cluster.Node.Hosting;

/// <summary>The values of <c>mtc node --log-format</c>.</summary>
internal enum LogFormat
{
    Text,
    Json,
}

/// <summary>
/// Writes a node's log, as text or as JSON. An entry is always one line: control characters become spaces, so that
/// users' text can neither forge a line nor command a terminal, and passwords are hidden. An entry's exception is
/// written with its stack trace, on the same line. In JSON, an entry that mentions a job has its id as a field.
/// </summary>
internal sealed partial class NodeLog(LogFormat format, TextWriter output) : ILoggerProvider, ILogger
{
    /// <summary>The category of a node's entries. The log does not show it.</summary>
    public const string Category = "mtc";

    /// <summary>
    /// Makes loggers that write to <paramref name="output"/>, which must be safe for several threads.
    /// </summary>
    public static ILoggerFactory CreateFactory(LogFormat format, TextWriter output) =>
        new LoggerFactory([new NodeLog(format, output)]);

    public ILogger CreateLogger(string categoryName) => this;

    public bool IsEnabled(LogLevel logLevel) => logLevel is >= LogLevel.Information and not LogLevel.None;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    )
    {
        if (IsEnabled(logLevel))
        {
            output.WriteLine(Format(DateTime.UtcNow, logLevel, formatter(state, exception), exception));
        }
    }

    public void Dispose() { }

    /// <summary>The line for one entry.</summary>
    public string Format(DateTime utc, LogLevel level, string message, Exception? exception = null)
    {
        string time = utc.ToString("yyyy-MM-ddTHH:mm:ss.fffZ", CultureInfo.InvariantCulture);
        string text = Sanitize(message);
        string? trace = exception is null ? null : Sanitize(exception.ToString());
        if (format == LogFormat.Json)
        {
            return JsonLine(time, NameOf(level), text, trace);
        }

        string line = $"{time} {NameOf(level)} {text}";
        return trace is null ? line : $"{line} {trace}";
    }

    private static string NameOf(LogLevel level) =>
        level switch
        {
            >= LogLevel.Error => "error",
            LogLevel.Warning => "warning",
            _ => "info",
        };

    private static string Sanitize(string text)
    {
        string withoutSecrets = Secrets.Hide(text).Trim();
        return string.Concat(withoutSecrets.Select(c => char.IsControl(c) ? ' ' : c));
    }

    private static string JsonLine(string time, string level, string message, string? trace)
    {
        List<string> fields = [JsonField("time", time), JsonField("level", level)];
        Match job = JobId().Match(message);
        if (job.Success)
        {
            fields.Add(JsonField("job", job.Groups["id"].Value));
        }

        fields.Add(JsonField("message", message));
        if (trace is not null)
        {
            fields.Add(JsonField("exception", trace));
        }

        return "{" + string.Join(',', fields) + "}";
    }

    /// <summary>Escapes only what JSON requires, so that text in any script stays readable.</summary>
    private static string JsonField(string name, string value)
    {
        // Going through UTF-8 replaces half a surrogate pair, which the encoder would refuse.
        var escaped = JsonEncodedText.Encode(
            Encoding.UTF8.GetBytes(value),
            JavaScriptEncoder.UnsafeRelaxedJsonEscaping
        );
        return $"\"{name}\":\"{escaped}\"";
    }

    /// <summary>Finds a job's id as our entries write it, in an entity's id in Akka's entries, or in a route.</summary>
    [GeneratedRegex(@"\b(?:Job |job-|jobs/)(?<id>[0-9a-f]{32})\b")]
    private static partial Regex JobId();
}
