using k8s.Models;

namespace Cluster.EndToEnd.Tests.Kubernetes;

public sealed class ManifestTests
{
    [SkippableTheory]
    [InlineData("small", "cpu")]
    [InlineData("production", "mtc_queued_tasks")]
    public void AnOverlayHasOnlyKnownFieldsAndItsPartsFit(string overlay, string scalesOn)
    {
        using var rendered = new Rendered(overlay);
        string[] Matching(Func<V1PodTemplateSpec, bool> selects) =>
            [.. rendered.Workloads.Where(workload => selects(workload.Pod)).Select(workload => workload.Name)];

        Assert.ThrowsAny<YamlDotNet.Core.YamlException>(() =>
            Rendered.Parse(rendered.Yaml.Replace("readinessProbe", "readynessProbe", StringComparison.Ordinal))
        );
        Assert.All(rendered.Objects.Where(item => item is not V1Namespace).Cast<IMetadata<V1ObjectMeta>>(), item =>
            Assert.Equal("mtc", item.Namespace())
        );
        Assert.All(rendered.Workloads, workload => AssertConfined(workload.Pod.Spec));
        Assert.All(rendered.All<V1StatefulSet>(), set =>
            Assert.Equal([set.Name()], Matching(pod => Rendered.Selects(set.Spec.Selector, pod)))
        );
        Assert.All(rendered.All<V1Deployment>(), set =>
            Assert.Equal([set.Name()], Matching(pod => Rendered.Selects(set.Spec.Selector, pod)))
        );
        Assert.All(rendered.All<V1PodDisruptionBudget>(), budget =>
            Assert.Equal([budget.Name()], Matching(pod => Rendered.Selects(budget.Spec.Selector, pod)))
        );
        Assert.All(rendered.All<V1Service>(), service =>
            Assert.Single(
                Matching(pod =>
                    Rendered.Selects(service.Spec.Selector, pod)
                    && pod.Spec.Containers[0]
                        .Ports.Any(port =>
                            (port.Name, port.ContainerPort)
                            == (service.Spec.Ports[0].TargetPort.Value, service.Spec.Ports[0].Port)
                        )
                )
            )
        );
        V2MetricSpec metric = Assert.Single(Assert.Single(rendered.All<V2HorizontalPodAutoscaler>()).Spec.Metrics);
        Assert.Equal(scalesOn, metric.Resource?.Name ?? metric.External.Metric.Name);
        Assert.DoesNotContain(rendered.All<V1Secret>(), secret => secret.Data.ContainsKey("ca.key"));

        Assert.Equal(
            [
                "mtc-core > mtc-core:4053",
                "mtc-core > mtc-postgres:5432",
                "mtc-core > mtc-worker:4053",
                "mtc-worker > mtc-core:4053",
                "mtc-worker > mtc-worker:4053",
            ],
            (
                from caller in rendered.Workloads
                from called in rendered.Workloads
                from port in called.Pod.Spec.Containers[0].Ports
                where Allows(rendered, caller.Pod, called.Pod, $"{port.ContainerPort}")
                select $"{caller.Name} > {called.Name}:{port.ContainerPort}"
            ).Order(StringComparer.Ordinal)
        );
    }

    [Fact]
    public void TheImageIsBuiltFromFilesThatExistAndRunsAsThePodsUser()
    {
        string[][] steps =
        [
            .. File.ReadLines(Path.Combine(Checkout.Root, "deploy", "Dockerfile")).Select(line => line.Split(' ')),
        ];
        string[] copied = [.. steps.Where(step => step is ["COPY", [not '-', ..], ..]).SelectMany(step => step[1..^1])];

        Assert.All(copied, pattern => Assert.NotEmpty(Directory.GetFileSystemEntries(Checkout.Root, pattern)));
        Assert.Equal(
            copied.Select(pattern => $"!{pattern}"),
            File.ReadLines(Path.Combine(Checkout.Root, "deploy", "Dockerfile.dockerignore"))
                .Where(line => line.StartsWith('!'))
        );
        string user = Assert.Single(steps, step => step[0] == "USER")[1].Split(':')[0];
        Assert.Contains(
            $"runAsUser: {user}\n",
            File.ReadAllText(Path.Combine(Checkout.Root, "deploy", "k8s", "base", "core.yaml")),
            StringComparison.Ordinal
        );
    }

    private static void AssertConfined(V1PodSpec pod)
    {
        V1Container container = Assert.Single(pod.Containers);
        V1SecurityContext rights = container.SecurityContext;
        Assert.Equal(
            (true, "RuntimeDefault", false, false, true, "ALL"),
            (
                pod.SecurityContext.RunAsNonRoot,
                pod.SecurityContext.SeccompProfile.Type,
                pod.AutomountServiceAccountToken,
                rights.AllowPrivilegeEscalation,
                rights.ReadOnlyRootFilesystem,
                Assert.Single(rights.Capabilities.Drop)
            )
        );
        Assert.All(["cpu", "memory"], resource =>
            Assert.InRange(
                container.Resources.Requests[resource].ToDecimal(),
                0.01m,
                container.Resources.Limits[resource].ToDecimal()
            )
        );
        Assert.NotNull(container.ReadinessProbe);
    }

    /// <summary>A pod that no policy of a direction selects is open in that direction.</summary>
    private static bool Allows(Rendered rendered, V1PodTemplateSpec caller, V1PodTemplateSpec called, string port)
    {
        bool Passes(
            V1PodTemplateSpec own,
            V1PodTemplateSpec other,
            string direction,
            Func<
                V1NetworkPolicySpec,
                IEnumerable<(IList<V1NetworkPolicyPeer>? Peers, IList<V1NetworkPolicyPort> Ports)>?
            > rules
        )
        {
            V1NetworkPolicySpec[] policies =
            [
                .. rendered
                    .All<V1NetworkPolicy>()
                    .Select(policy => policy.Spec)
                    .Where(policy =>
                        policy.PolicyTypes.Contains(direction) && Rendered.Selects(policy.PodSelector, own)
                    ),
            ];
            return policies.Length == 0
                || policies
                    .SelectMany(policy => rules(policy) ?? [])
                    .Any(rule =>
                        rule.Ports.Any(allowed => allowed.Port.Value == port)
                        && (
                            rule.Peers?.Any(peer =>
                                peer.PodSelector is { } selector && Rendered.Selects(selector, other)
                            )
                            ?? true
                        )
                    );
        }

        return Passes(caller, called, "Egress", policy =>
                policy.Egress?.Select(rule => ((IList<V1NetworkPolicyPeer>?)rule.To, rule.Ports))
            )
            && Passes(called, caller, "Ingress", policy =>
                policy.Ingress?.Select(rule => ((IList<V1NetworkPolicyPeer>?)rule.FromProperty, rule.Ports))
            );
    }
}
