using Npgsql;

namespace Cluster.Node.Storage;

/// <summary>
/// Reads a URL of the form <c>postgres://USER:PASSWORD@HOST:PORT/DATABASE?OPTION=VALUE</c>, which PostgreSQL's own
/// tools take and Npgsql does not.
/// </summary>
internal static class PostgresUrl
{
    public static bool IsUrl(string connection) =>
        connection.StartsWith("postgres://", StringComparison.Ordinal)
        || connection.StartsWith("postgresql://", StringComparison.Ordinal);

    public static NpgsqlConnectionStringBuilder Parse(string connection)
    {
        var url = new Uri(connection);

        // If a password has an unescaped / or #, its rest is taken for the path or the fragment. Errors would then
        // show it as the database's name.
        if ((url.AbsolutePath + url.Fragment).Contains('@'))
        {
            throw new FormatException();
        }

        var userAndPassword = Pair.Split(url.UserInfo, ':');
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = url.IdnHost,
            Port = url.Port > 0 ? url.Port : NpgsqlConnection.DefaultPort,
            Username = Unescape(userAndPassword.Name),
            Password = Unescape(userAndPassword.Value),
            Database = Unescape(url.AbsolutePath.TrimStart('/')),
        };
        foreach (string option in url.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            SetOption(settings, Pair.Split(option, '='));
        }

        return settings;
    }

    private static void SetOption(NpgsqlConnectionStringBuilder settings, Pair option)
    {
        string? value = Unescape(option.Value);
        if (option.Name == "sslmode")
        {
            // Npgsql spells verify-full as VerifyFull.
            value = value?.Replace("-", "", StringComparison.Ordinal);
        }

        settings[NpgsqlKeyword(option.Name)] = value;
    }

    /// <summary>Most options differ only by their underscores, as application_name and ApplicationName do.</summary>
    private static string NpgsqlKeyword(string option) =>
        option switch
        {
            "user" => "Username",
            "dbname" => "Database",
            "connect_timeout" => "Timeout",
            "sslrootcert" => "Root Certificate",
            "sslcert" => "SSL Certificate",
            "sslmode" => "SSL Mode",
            _ => option.Replace("_", "", StringComparison.Ordinal),
        };

    private static string? Unescape(string? text) => string.IsNullOrEmpty(text) ? null : Uri.UnescapeDataString(text);

    /// <summary>The text before a separator, and the text after it if there is one.</summary>
    private readonly record struct Pair(string Name, string? Value)
    {
        public static Pair Split(string text, char separator)
        {
            int at = text.IndexOf(separator);
            return at < 0 ? new Pair(text, null) : new Pair(text[..at], text[(at + 1)..]);
        }
    }
}
