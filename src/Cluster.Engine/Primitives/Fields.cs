using System.Globalization;

namespace Cluster.Engine.Primitives;

/// <summary>
/// Reads the fields of a line that are separated by spaces or tabs. It allocates nothing, because ARPA files and
/// Moses's tables have millions of such lines.
/// </summary>
internal ref struct Fields(ReadOnlySpan<char> line)
{
    private ReadOnlySpan<char> _rest = line;

    /// <summary>The next field, or an empty span at the end of the line.</summary>
    public ReadOnlySpan<char> Next()
    {
        _rest = _rest.TrimStart(" \t");
        int end = _rest.IndexOfAny(' ', '\t');
        ReadOnlySpan<char> field = end < 0 ? _rest : _rest[..end];
        _rest = _rest[field.Length..];
        return field;
    }

    /// <summary>Parses a finite number. What an infinity means in a file is for the caller to decide.</summary>
    public static bool TryParse(ReadOnlySpan<char> field, out float value) =>
        float.TryParse(field, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && float.IsFinite(value);
}
