using System.Diagnostics;
using k8s.Models;

namespace Cluster.EndToEnd.Tests.Kubernetes;

/// <summary>
/// Runs a rendered overlay without Kubernetes. Each pod is a <see cref="SimulatedPod"/> on a <see cref="PodNetwork"/>,
/// each service is a name for its pods' addresses, and one more host stands for a client outside the pods. Skips the
/// calling <c>[SkippableFact]</c> if a program or a right is missing.
/// </summary>
internal sealed class SimulatedDeployment : IDisposable
{
    // Does what the entry point of PostgreSQL's image does on its first start.
    private const string MakeDatabaseScript = $"""
        programs=$0 data=$1 user=$2 database=$3 password_file=$4
        "$programs/initdb" --pgdata="$data" --username="$user" --pwfile="$password_file" {Postgres.InitOptions}
        echo "CREATE DATABASE $database" | "$programs/postgres" --single -F -D "$data" postgres
        echo "hostssl all all all scram-sha-256" >> "$data/pg_hba.conf"
        echo "unix_socket_directories = ''" >> "$data/postgresql.conf"
        """;

    private readonly string _postgresPrograms = Postgres.FindPrograms();
    private readonly string _dotnet = Programs.Find("dotnet");
    private readonly string _curl = Programs.Find("curl");
    private readonly List<SimulatedPod> _pods = [];
    private readonly List<BackgroundProcess> _nodes = [];
    private readonly RenderedOverlay _overlay;
    private readonly TempFolder _folder;
    private readonly PodNetwork _network;
    private readonly string _clientAddress;
    private BackgroundProcess? _database;

    /// <summary>Makes the network. The pods' files will be in <paramref name="folder"/>.</summary>
    public SimulatedDeployment(RenderedOverlay overlay, TempFolder folder)
    {
        _overlay = overlay;
        _folder = folder;
        _network = new PodNetwork(hostsFile: folder["hosts"]);
        _clientAddress = _network.AddHost();
    }

    /// <summary>Makes and starts every pod, and waits until each passes its probes.</summary>
    public void Start()
    {
        // The pods' users must be able to reach their volumes.
        Programs.Run($"chmod 755 {_folder.Root}").Succeeded();
        foreach (PodSet set in _overlay.PodSets)
        {
            for (int replica = 0; replica < set.LeastReplicas; replica++)
            {
                _pods.Add(new SimulatedPod(_overlay, set, _network, _folder.Root));
            }
        }

        _folder.Write("hosts", _overlay.All<V1Service>().SelectMany(HostsLinesOf));
        StartDatabase(_pods.Single(pod => pod.Container.Name == "postgres"));
        StartNodes([.. _pods.Where(pod => pod.Container.Name == "mtc")]);
    }

    /// <summary>Runs an <c>mtc</c> command against the HTTP service, with the authority and the key.</summary>
    public Outcome RunClient(CommandLine call)
    {
        string secrets = _overlay.SecretsFolder;
        CommandLine access =
            $"--cluster https://mtc.mtc.svc:5000 --ca {secrets}/ca.crt --api-key-file {secrets}/api-key";
        return RunOnClientHost($"{_dotnet} {Mtc.Dll} {call} {access}");
    }

    public void Dispose()
    {
        foreach (BackgroundProcess node in _nodes)
        {
            node.Dispose();
        }

        if (_database is { HasExited: false })
        {
            // Unlike SIGKILL, this takes the server's other processes and its shared memory with it.
            _database.Signal("QUIT");
            _database.WaitForExit();
        }

        _database?.Dispose();
        _network.Dispose();
    }

    private IEnumerable<string> HostsLinesOf(V1Service service)
    {
        string names = $"{service.Name()} {service.Name()}.{service.Namespace()}.svc";
        return _pods.Where(pod => pod.Set.IsSelectedBy(service.Spec.Selector)).Select(pod => $"{pod.Address} {names}");
    }

    private Outcome RunOnClientHost(CommandLine command) =>
        Programs.Run(_network.Describe(_clientAddress, $"env --ignore-environment {command}"));

    private void StartNodes(SimulatedPod[] pods)
    {
        foreach (SimulatedPod pod in pods)
        {
            _nodes.Add(new BackgroundProcess(pod.Describe($"{_dotnet} {pod.AppFolder}/mtc.dll {pod.Arguments}")));
        }

        foreach ((SimulatedPod pod, BackgroundProcess node) in pods.Zip(_nodes))
        {
            node.WaitForLog("Ready.");
            node.WaitUntil(() => Passes(pod, pod.Container.StartupProbe));
            node.WaitUntil(() => Passes(pod, pod.Container.LivenessProbe));
            node.WaitUntil(() => Passes(pod, pod.Container.ReadinessProbe));
        }
    }

    /// <summary>Calls a probe as the kubelet does, which has no key and does not check the certificate.</summary>
    private bool Passes(SimulatedPod pod, V1Probe probe) =>
        RunOnClientHost($"{_curl} --fail --insecure {pod.UrlOf(probe)}").Status == 0;

    private void StartDatabase(SimulatedPod pod)
    {
        MakeDatabase(pod);
        _database = new BackgroundProcess(DescribePostgresCommand(pod, pod.Arguments));
        string[] probe = [.. pod.Container.ReadinessProbe.Exec.Command];
        _database.WaitUntil(() => Programs.Run(DescribePostgresCommand(pod, probe)).Status == 0);
    }

    /// <summary>The image has PostgreSQL's programs on its PATH, but here they need their folder.</summary>
    private ProcessStartInfo DescribePostgresCommand(SimulatedPod pod, string[] command) =>
        pod.Describe($"{_postgresPrograms}/{command[0]} {command[1..]}");

    /// <summary>
    /// initdb wants its user to have a name, and the pod's user has one only in the image. So "nobody" makes the
    /// database in another folder, and it is then handed to the pod.
    /// </summary>
    private void MakeDatabase(SimulatedPod pod)
    {
        string data = _folder["database/data"];
        string user = pod.Variables["POSTGRES_USER"];
        string database = pod.Variables["POSTGRES_DB"];
        string passwordFile = _folder.Write("password", pod.Variables["POSTGRES_PASSWORD"]);
        Programs.Run($"install -d -o nobody {_folder["database"]}").Succeeded();

        ProcessStartInfo make = Programs.Describe(
            $"sh -ec {MakeDatabaseScript} {_postgresPrograms} {data} {user} {database} {passwordFile}"
        );
        make.UserName = "nobody";
        make.WorkingDirectory = "/";
        Programs.Run(make).Succeeded();

        string podData = pod.Variables["PGDATA"];
        Directory.Move(data, podData);
        Programs.Run($"chown -R {pod.Identity.RunAsUser!.Value} {podData}").Succeeded();
    }
}
