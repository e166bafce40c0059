namespace Cluster.EndToEnd.Tests.Faults;

/// <summary>
/// What can be done to a running cluster. <see cref="ScheduleRun"/> has a method for each. Seeded schedules draw from
/// this list by position, so a change to it changes what every seed means.
/// </summary>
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
