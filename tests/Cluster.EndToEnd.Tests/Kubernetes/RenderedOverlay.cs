using System.Diagnostics;
using k8s;
using k8s.Models;

namespace Cluster.EndToEnd.Tests.Kubernetes;

/// <summary>
/// The objects that <c>kubectl apply</c> would send for an overlay of deploy/k8s. The manifests are copied to a scratch
/// folder, given secrets as the docs say, rendered by Kustomize, and read strictly into the Kubernetes client's types.
/// No Kubernetes cluster is involved. Skips the calling <c>[SkippableFact]</c> without kubectl.
/// </summary>
internal sealed class RenderedOverlay : IDisposable
{
    private readonly TempFolder _folder = new();

    public RenderedOverlay(string overlay)
    {
        string kubectl = Programs.Find("kubectl");
        CopyManifests();
        MakeSecrets();
        Yaml = Render(kubectl, overlay);
        Objects = Parse(Yaml);
        PodSets = [.. All<V1StatefulSet>().Select(PodSetOf), .. All<V1Deployment>().Select(PodSetOf)];
    }

    /// <summary>The folder that <c>mtc certificates</c> wrote.</summary>
    public string SecretsFolder => _folder["base/secrets"];

    public string Yaml { get; }

    public List<object> Objects { get; }

    public PodSet[] PodSets { get; }

    /// <summary>Throws if the text has a field that Kubernetes does not know.</summary>
    public static List<object> Parse(string yaml) => KubernetesYaml.LoadAllFromString(yaml, strict: true);

    public IEnumerable<T> All<T>() => Objects.OfType<T>();

    /// <summary>The entries of the Secret with this name.</summary>
    public IDictionary<string, byte[]> Secret(string name) =>
        All<V1Secret>().Single(secret => secret.Name() == name).Data;

    public void Dispose() => _folder.Dispose();

    private static PodSet PodSetOf(V1StatefulSet set) =>
        new(set.Name(), set.Spec.Selector, set.Spec.Template, set.Spec.Replicas!.Value);

    /// <summary>A Deployment of ours leaves its number of pods to an autoscaler.</summary>
    private PodSet PodSetOf(V1Deployment deployment)
    {
        V2HorizontalPodAutoscalerSpec autoscaler = All<V2HorizontalPodAutoscaler>()
            .Select(scaler => scaler.Spec)
            .Single(spec => spec.ScaleTargetRef.Name == deployment.Name());
        int leastReplicas = autoscaler.MinReplicas!.Value;
        return new PodSet(deployment.Name(), deployment.Spec.Selector, deployment.Spec.Template, leastReplicas);
    }

    private void CopyManifests()
    {
        string source = Path.Combine(Checkout.Root, "deploy", "k8s");
        foreach (string file in Directory.GetFiles(source, "*.yaml", SearchOption.AllDirectories))
        {
            string copy = _folder[Path.GetRelativePath(source, file)];
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }
    }

    private void MakeSecrets()
    {
        Mtc.Run($"certificates {SecretsFolder} --node mtc,mtc.mtc.svc --node mtc-worker --node mtc-postgres")
            .Succeeded();
        _folder.Write("base/secrets/database.env", $"password={Guid.NewGuid():N}");
    }

    private string Render(string kubectl, string overlay)
    {
        // Some builds of kubectl first ask their cluster for its version. That must not be the developer's cluster, so
        // this configuration names a port on which nothing listens.
        string configuration = $$$"""
            apiVersion: v1
            kind: Config
            current-context: none
            contexts: [{name: none, context: {cluster: none}}]
            clusters: [{name: none, cluster: {server: 'http://127.0.0.1:{{{Loopback.FreePort()}}}'}}]
            """;
        ProcessStartInfo start = Programs.Describe($"{kubectl} kustomize {_folder["overlays"]}/{overlay}");
        start.Environment["KUBECONFIG"] = _folder.Write("kubeconfig", configuration);
        start.Environment["HOME"] = _folder.Root;

        // Kustomize warns of deprecated fields on standard error.
        Outcome rendered = Programs.Run(start).Succeeded();
        Assert.Equal("", rendered.Error);
        return rendered.Output;
    }
}
