namespace Cluster.EndToEnd.Tests.Faults;

internal enum Fault
{
    WorkerKilled,
    CoordinatorKilled,
    AllKilled,
    WorkerFrozen,
    NetworkSplit,
    DatabaseRestarted,
    RollingRestart,
    ClientKilled,
}

/// <summary>Faults to strike one after another. The seed also chooses their victims and their timing.</summary>
internal sealed record Schedule(int Seed, params Fault[] Faults)
{
    /// <summary>A fault may strike before the cluster has recovered from the last.</summary>
    public bool Random { get; private init; }

    public static Schedule FromSeed(int seed)
    {
        var random = new Random(seed);
        Fault[] possible = [.. Enum.GetValues<Fault>().Where(fault => fault != Fault.NetworkSplit || Network.CanSplit)];
        return new Schedule(random.Next(), random.GetItems(possible, random.Next(2, 4)))
        {
            Random = true,
            Name = $"seed {seed}",
        };
    }

    public string Name { get; private init; } = string.Join(", ", Faults);
}
