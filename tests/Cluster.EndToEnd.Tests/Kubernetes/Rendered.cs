using System.Diagnostics;
using System.Text.RegularExpressions;
using Cluster.EndToEnd.Tests.Nodes;
using k8s;
using k8s.Models;

namespace Cluster.EndToEnd.Tests.Kubernetes;

/// <summary>
/// An overlay of deploy/k8s, with secrets made as the docs say, rendered by Kustomize and read strictly into the
/// Kubernetes types. Skips the calling <c>[SkippableFact]</c> without kubectl.
/// </summary>
internal sealed partial class Rendered : IDisposable
{
    private readonly TempFolder _folder = new();

    public Rendered(string overlay)
    {
        string kubectl = Programs.Find("kubectl");
        string source = Path.Combine(Checkout.Root, "deploy", "k8s");
        foreach (string file in Directory.GetFiles(source, "*.yaml", SearchOption.AllDirectories))
        {
            string copy = _folder[Path.GetRelativePath(source, file)];
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }

        Mtc.Run("certificates", Secrets, "--node", "mtc,mtc.mtc.svc", "--node", "mtc-worker", "--node", "mtc-postgres")
            .Succeeded();
        _folder.Write("base/secrets/database.env", $"password={Guid.NewGuid():N}");

        // Some builds of kubectl first ask their cluster for its version, which must not be the developer's.
        ProcessStartInfo start = Mtc.Describe(kubectl, "kustomize", _folder[$"overlays/{overlay}"]);
        start.Environment["KUBECONFIG"] = _folder.Write(
            "kubeconfig",
            $"{{apiVersion: v1, kind: Config, current-context: none, contexts: [{{name: none, context: {{cluster: none}}}}], clusters: [{{name: none, cluster: {{server: 'http://127.0.0.1:{Background.FreePort()}'}}}}]}}"
        );
        start.Environment["HOME"] = _folder.Root;
        Outcome rendered = Mtc.Finish(start).Succeeded();
        Assert.Equal("", rendered.Error);
        Yaml = rendered.Output;
        Objects = Parse(Yaml);
    }

    public string Secrets => _folder["base/secrets"];

    public string Yaml { get; }

    public List<object> Objects { get; }

    /// <summary>Each workload's name, pods, and the least number of them.</summary>
    public IEnumerable<(string Name, V1PodTemplateSpec Pod, int Replicas)> Workloads =>
        [
            .. All<V1StatefulSet>().Select(set => (set.Name(), set.Spec.Template, set.Spec.Replicas!.Value)),
            .. All<V1Deployment>()
                .Select(set =>
                    (
                        set.Name(),
                        set.Spec.Template,
                        All<V2HorizontalPodAutoscaler>()
                            .Single(scaler => scaler.Spec.ScaleTargetRef.Name == set.Name())
                            .Spec.MinReplicas!.Value
                    )
                ),
        ];

    public static List<object> Parse(string yaml) => KubernetesYaml.LoadAllFromString(yaml, strict: true);

    public static bool Selects(IDictionary<string, string>? selector, V1PodTemplateSpec pod) =>
        selector?.All(label => pod.Metadata.Labels.Contains(label)) ?? true;

    public static bool Selects(V1LabelSelector selector, V1PodTemplateSpec pod) =>
        Selects(selector.MatchLabels, pod)
        && (selector.MatchExpressions ?? []).All(test =>
            test.OperatorProperty == "In" && test.Values.Contains(pod.Metadata.Labels[test.Key])
        );

    /// <summary>Replaces each <c>$(NAME)</c> as the kubelet does.</summary>
    public static string Expand(string text, IDictionary<string, string> variables) =>
        Reference().Replace(text, name => variables[name.Groups[1].Value]);

    public IEnumerable<T> All<T>() => Objects.OfType<T>();

    public IDictionary<string, byte[]> Secret(string name) =>
        All<V1Secret>().Single(secret => secret.Name() == name).Data;

    public void Dispose() => _folder.Dispose();

    [GeneratedRegex(@"\$\((\w+)\)")]
    private static partial Regex Reference();
}
