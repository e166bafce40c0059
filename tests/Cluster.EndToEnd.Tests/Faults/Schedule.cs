using System.Globalization;

namespace Cluster.EndToEnd.Tests.Faults;

/// <summary>Faults to inject into a cluster one after another.</summary>
/// <param name="Name">What the log calls the schedule.</param>
/// <param name="Faults">The faults, in order.</param>
/// <param name="Seed">Seeds the choices that <see cref="ScheduleRun"/> makes, such as when each fault comes.</param>
/// <param name="IsRandom">
/// Whether the faults' victims and lengths are drawn too, and a fault may come before the cluster has recovered from
/// the last. Otherwise each fault takes its usual form.
/// </param>
internal sealed record Schedule(string Name, Fault[] Faults, int Seed, bool IsRandom)
{
    private const int FewestFaults = 2;
    private const int MostFaults = 3;

    /// <summary>
    /// Reads a list such as <c>1-3,7,WorkerKilled,each</c>. An item is a range of seeds, a seed, the name of a fault,
    /// or <c>each</c> for every fault alone.
    /// </summary>
    public static IEnumerable<Schedule> ParseList(string list) => list.Split(',').SelectMany(ParseItem);

    private static IEnumerable<Schedule> ParseItem(string item)
    {
        if (item == "each")
        {
            return PossibleFaults().Select(OfOneFault);
        }

        if (!char.IsDigit(item[0]))
        {
            return [OfOneFault(Enum.Parse<Fault>(item))];
        }

        // A single seed is a range that starts and ends with it.
        string[] ends = item.Split('-', count: 2);
        int first = int.Parse(ends[0], CultureInfo.InvariantCulture);
        int last = int.Parse(ends[^1], CultureInfo.InvariantCulture);
        return Enumerable.Range(first, last - first + 1).Select(FromSeed);
    }

    private static Schedule OfOneFault(Fault fault) => new(fault.ToString(), [fault], Seed: 0, IsRandom: false);

    private static Schedule FromSeed(int seed)
    {
        var random = new Random(seed);
        int seedOfRun = random.Next();
        int count = random.Next(FewestFaults, MostFaults + 1);
        Fault[] faults = random.GetItems(PossibleFaults(), count);
        return new Schedule($"seed {seed}", faults, seedOfRun, IsRandom: true);
    }

    private static Fault[] PossibleFaults() =>
        [.. Enum.GetValues<Fault>().Where(fault => fault != Fault.NetworkSplit || PrivateNetwork.CanSplit)];
}
