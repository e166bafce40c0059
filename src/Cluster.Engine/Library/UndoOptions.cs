namespace Cluster.Engine.Library;

/// <summary>Which change <see cref="ModelFolder.Undo"/> takes back.</summary>
public sealed class UndoOptions : WorkOptions
{
    /// <summary>The <see cref="ModelChange.Number"/> of the change. The default is the latest.</summary>
    public int? Change
    {
        get;
        init => field = value is int number ? Arguments.Between(number, 1, int.MaxValue, nameof(Change)) : null;
    }
}
