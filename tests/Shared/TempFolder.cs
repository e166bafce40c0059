namespace Cluster.Testing;

/// <summary>A scratch folder that is deleted with everything in it.</summary>
internal sealed class TempFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("mtc-test-").FullName;

    public string this[string name] => Path.Combine(Root, name);

    /// <summary>Writes UTF-8 lines, each ended by a line feed, and returns the file's path.</summary>
    public string Write(string name, params IEnumerable<string> lines)
    {
        File.WriteAllText(this[name], string.Concat(lines.Select(line => line + "\n")));
        return this[name];
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
