using k8s.Models;
using YamlDotNet.Core;

namespace Cluster.EndToEnd.Tests.Kubernetes;

/// <summary>Reads the Kubernetes manifests and the Dockerfile, and checks that their parts fit. Runs no pod.</summary>
public sealed class ManifestTests
{
    [SkippableTheory]
    [InlineData("small", "cpu")]
    [InlineData("production", "mtc_queued_tasks")]
    public void AnOverlayHasOnlyKnownFieldsAndItsPartsFit(string name, string scalingMetric)
    {
        using var overlay = new RenderedOverlay(name);

        // Reading the overlay was the check for unknown fields. This shows that one would have been noticed.
        string misspelled = overlay.Yaml.Replace("readinessProbe", "readynessProbe", StringComparison.Ordinal);
        Assert.ThrowsAny<YamlException>(() => RenderedOverlay.Parse(misspelled));

        AssertAllIsInOurNamespace(overlay);
        Assert.All(overlay.PodSets, pods => AssertConfined(pods.Template.Spec));
        AssertSelectorsFindTheirOwnPods(overlay);
        Assert.All(overlay.All<V1Service>(), service => Assert.Single(overlay.PodSets, pods => Serves(pods, service)));

        V2HorizontalPodAutoscaler autoscaler = Assert.Single(overlay.All<V2HorizontalPodAutoscaler>());
        V2MetricSpec metric = Assert.Single(autoscaler.Spec.Metrics);
        Assert.Equal(scalingMetric, metric.Resource?.Name ?? metric.External.Metric.Name);

        // The key of the certificate authority must stay with the operator.
        Assert.DoesNotContain(overlay.All<V1Secret>(), secret => secret.Data.ContainsKey("ca.key"));

        Assert.Equal(
            [
                "mtc-core > mtc-core:4053",
                "mtc-core > mtc-postgres:5432",
                "mtc-core > mtc-worker:4053",
                "mtc-worker > mtc-core:4053",
                "mtc-worker > mtc-worker:4053",
            ],
            new NetworkPolicies(overlay).AllowedCalls().Order(StringComparer.Ordinal)
        );
    }

    [Fact]
    public void TheImageIsBuiltFromFilesThatExistAndRunsAsThePodsUser()
    {
        string[][] instructions = [.. File.ReadLines(Deployed("Dockerfile")).Select(line => line.Split(' '))];

        string[] copied = [.. instructions.SelectMany(SourcesInCheckout)];
        Assert.All(copied, pattern => Assert.NotEmpty(Directory.GetFileSystemEntries(Checkout.Root, pattern)));

        // The ignore file's exceptions, which start with "!", let exactly those files into the build.
        string[] ignoreFile = File.ReadAllLines(Deployed("Dockerfile.dockerignore"));
        Assert.Equal(copied.Select(pattern => $"!{pattern}"), ignoreFile.Where(line => line.StartsWith('!')));

        string userAndGroup = Assert.Single(instructions, words => words[0] == "USER")[1];
        string user = userAndGroup.Split(':')[0];
        string coreManifest = File.ReadAllText(Deployed("k8s/base/core.yaml"));
        Assert.Contains($"runAsUser: {user}\n", coreManifest, StringComparison.Ordinal);
    }

    private static string Deployed(string file) => Path.Combine(Checkout.Root, "deploy", file);

    /// <summary>What <c>COPY SOURCE... TARGET</c> reads. With an option, it copies from an earlier stage.</summary>
    private static string[] SourcesInCheckout(string[] instruction)
    {
        bool copiesFromCheckout = instruction is ["COPY", string first, ..] && !first.StartsWith('-');
        return copiesFromCheckout ? instruction[1..^1] : [];
    }

    private static void AssertAllIsInOurNamespace(RenderedOverlay overlay)
    {
        IEnumerable<object> namespaced = overlay.Objects.Where(item => item is not V1Namespace);
        Assert.All(namespaced.Cast<IMetadata<V1ObjectMeta>>(), item => Assert.Equal("mtc", item.Namespace()));
    }

    /// <summary>A set's selector, and that of the disruption budget of the same name, find that set alone.</summary>
    private static void AssertSelectorsFindTheirOwnPods(RenderedOverlay overlay)
    {
        IEnumerable<string> SelectedBy(V1LabelSelector selector) =>
            overlay.PodSets.Where(pods => pods.IsSelectedBy(selector)).Select(pods => pods.Name);

        foreach (PodSet pods in overlay.PodSets)
        {
            Assert.Equal([pods.Name], SelectedBy(pods.Selector));
        }

        foreach (V1PodDisruptionBudget budget in overlay.All<V1PodDisruptionBudget>())
        {
            Assert.Equal([budget.Name()], SelectedBy(budget.Spec.Selector));
        }
    }

    /// <summary>Whether the service selects the pods, and they declare its port by both name and number.</summary>
    private static bool Serves(PodSet pods, V1Service service)
    {
        V1ServicePort wanted = service.Spec.Ports[0];
        return pods.IsSelectedBy(service.Spec.Selector)
            && pods.Container.Ports.Any(port =>
                port.Name == wanted.TargetPort.Value && port.ContainerPort == wanted.Port
            );
    }

    /// <summary>A pod has no rights that it does not need, bounds on its resources, and a readiness probe.</summary>
    private static void AssertConfined(V1PodSpec pod)
    {
        Assert.True(pod.SecurityContext.RunAsNonRoot);
        Assert.Equal("RuntimeDefault", pod.SecurityContext.SeccompProfile.Type);
        Assert.False(pod.AutomountServiceAccountToken);

        V1Container container = Assert.Single(pod.Containers);
        Assert.False(container.SecurityContext.AllowPrivilegeEscalation);
        Assert.True(container.SecurityContext.ReadOnlyRootFilesystem);
        Assert.Equal(["ALL"], container.SecurityContext.Capabilities.Drop);

        AssertRequestIsWithinLimit(container.Resources, "cpu");
        AssertRequestIsWithinLimit(container.Resources, "memory");
        Assert.NotNull(container.ReadinessProbe);
    }

    private static void AssertRequestIsWithinLimit(V1ResourceRequirements resources, string resource) =>
        Assert.InRange(resources.Requests[resource].ToDecimal(), 0.01m, resources.Limits[resource].ToDecimal());
}
