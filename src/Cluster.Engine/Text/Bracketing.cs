namespace Cluster.Engine.Text;

/// <summary>Where the brackets that divide a search come from.</summary>
internal enum Bracketing
{
    /// <summary>There are none, and a sentence is searched whole.</summary>
    None,

    /// <summary>The system finds them itself.</summary>
    Auto,

    /// <summary>The user wrote them into the line, as <see cref="BracketedLine"/> describes.</summary>
    Given,
}
