using System.Text.Json;
using Cluster.EndToEnd.Tests.Nodes;
using k8s.Models;

namespace Cluster.EndToEnd.Tests.Kubernetes;

[Collection(nameof(Workload))]
public sealed class RenderedClusterTests(Workload workload) : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly List<Background> _running = [];

    private string Hosts => _folder["hosts"];

    public void Dispose()
    {
        _running.ForEach(process => process.Dispose());
        _folder.Dispose();
    }

    [SkippableTheory]
    [InlineData("small", 1, 1)]
    [InlineData("production", 3, 2)]
    public void ProcessesStartedFromTheRenderedPodsTranslate(string overlay, int cores, int workers)
    {
        (string postgres, string dotnet, string curl) = (
            Postgres.FindPrograms(),
            Programs.Find("dotnet"),
            Programs.Find("curl")
        );
        using var rendered = new Rendered(overlay);
        using var network = new PodNetwork();
        Mtc.Finish(Mtc.Describe("chmod", "755", _folder.Root)).Succeeded();
        Pod[] pods =
        [
            .. rendered.Workloads.SelectMany(set =>
                Enumerable.Range(0, set.Replicas).Select(_ => new Pod(rendered, network, set.Pod, _folder.Root))
            ),
        ];
        _folder.Write(
            "hosts",
            rendered
                .All<V1Service>()
                .SelectMany(service =>
                    pods.Where(pod => Rendered.Selects(service.Spec.Selector, pod.Template))
                        .Select(pod => $"{pod.Address} {service.Name()} {service.Name()}.{service.Namespace()}.svc")
                )
        );
        string outside = network.Add();
        Outcome Call(params string[] command) =>
            Mtc.Finish(network.On(outside, [(Hosts, "/etc/hosts")], ["env", "--ignore-environment", .. command]));
        Outcome Client(params string[] args) =>
            Call([
                    dotnet,
                    Mtc.Dll,
                    .. args,
                    "--cluster",
                    "https://mtc.mtc.svc:5000",
                    "--ca",
                    $"{rendered.Secrets}/ca.crt",
                    "--api-key-file",
                    $"{rendered.Secrets}/api-key",
                ])
                .Succeeded();

        Background database = StartDatabase(pods.Single(pod => pod.Container.Name == "postgres"), postgres);
        try
        {
            (Pod Pod, Background Process)[] nodes =
            [
                .. pods.Where(pod => pod.Container.Name == "mtc")
                    .Select(pod => (pod, Start(pod, [dotnet, $"{pod.App}/mtc.dll", .. pod.Args]))),
            ];
            foreach ((Pod pod, Background process) in nodes)
            {
                process.Until(() => process.Error.Contains("Ready.", StringComparison.Ordinal));

                // The kubelet has no key, and does not check the certificate.
                Assert.All(
                    [
                        pod.Container.StartupProbe.HttpGet,
                        pod.Container.LivenessProbe.HttpGet,
                        pod.Container.ReadinessProbe.HttpGet,
                    ],
                    probe =>
                        process.Until(() =>
                            Call(
                                curl,
                                "--fail",
                                "--insecure",
                                $"{probe.Scheme}://{pod.Address}:{pod.Container.Ports.Single(port => port.Name == probe.Port.Value).ContainerPort}{probe.Path}"
                            ).Status == 0
                        )
                );
            }

            Client("model", "push", workload.Model);
            Assert.Equal(
                workload.Translated.Split('\n').Take(2000),
                Client(
                    "translate",
                    "--model",
                    "toy",
                    "--input",
                    _folder.Write("in", File.ReadLines(workload.Bulk).Take(2000))
                ).Lines
            );
            string?[] roles =
            [
                .. JsonElement
                    .Parse(Client("status", "--json").Output)
                    .GetProperty("members")
                    .EnumerateArray()
                    .Select(member => member.GetProperty("roles")[0].GetString()),
            ];
            Assert.Equal(
                (cores, workers),
                (roles.Count(role => role == "core"), roles.Count(role => role == "worker"))
            );
        }
        finally
        {
            // Unlike SIGKILL, this takes the server's other processes and its shared memory with it.
            database.Signal("QUIT");
            database.Finish();
        }
    }

    private Background Start(Pod pod, string[] command)
    {
        _running.Add(new Background(pod.Describe(Hosts, command)));
        return _running[^1];
    }

    /// <summary>Does what the image's entry point does with its variables, then starts the server with the pod's arguments.</summary>
    private Background StartDatabase(Pod pod, string programs)
    {
        // initdb wants a name for its user, which only the image has.
        System.Diagnostics.ProcessStartInfo prepare = Mtc.Describe(
            "sh",
            "-ec",
            """
            "$0/initdb" --pgdata="$1" --username="$2" --pwfile="$4" --auth=scram-sha-256 --no-sync --no-locale --encoding=UTF8
            echo "CREATE DATABASE $3" | "$0/postgres" --single -F -D "$1" postgres
            echo "hostssl all all all scram-sha-256" >> "$1/pg_hba.conf"
            echo "unix_socket_directories = ''" >> "$1/postgresql.conf"
            """,
            programs,
            _folder["database/data"],
            pod["POSTGRES_USER"],
            pod["POSTGRES_DB"],
            _folder.Write("password", pod["POSTGRES_PASSWORD"])
        );
        (prepare.UserName, prepare.WorkingDirectory) = ("nobody", "/");
        Mtc.Finish(Mtc.Describe("install", "-d", "-o", "nobody", _folder["database"])).Succeeded();
        Mtc.Finish(prepare).Succeeded();
        Directory.Move(_folder["database/data"], pod["PGDATA"]);
        Mtc.Finish(Mtc.Describe("chown", "-R", $"{pod.Template.Spec.SecurityContext.RunAsUser}", pod["PGDATA"]))
            .Succeeded();

        Background server = Start(pod, [Path.Combine(programs, pod.Args.First()), .. pod.Args.Skip(1)]);
        IList<string> probe = pod.Container.ReadinessProbe.Exec.Command;
        server.Until(() =>
            Mtc.Finish(pod.Describe(Hosts, [Path.Combine(programs, probe[0]), .. probe.Skip(1)])).Status == 0
        );
        return server;
    }
}
