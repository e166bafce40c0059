using k8s.Models;

namespace Cluster.EndToEnd.Tests.Kubernetes;

/// <summary>
/// Works out which pods may call which under an overlay's NetworkPolicy objects. A call must be allowed both out of the
/// caller (egress) and into the called pod (ingress). A pod that no policy of a direction selects is open in that
/// direction. Otherwise some rule of those policies must name both the port and the other pod.
/// </summary>
internal sealed class NetworkPolicies(RenderedOverlay overlay)
{
    /// <summary>Each allowed call to a port that a pod declares, written as <c>CALLER > CALLED:PORT</c>.</summary>
    public IEnumerable<string> AllowedCalls()
    {
        foreach (PodSet caller in overlay.PodSets)
        {
            foreach (PodSet called in overlay.PodSets)
            {
                foreach (string port in called.Container.Ports.Select(declared => $"{declared.ContainerPort}"))
                {
                    if (AllowsEgress(caller, called, port) && AllowsIngress(caller, called, port))
                    {
                        yield return $"{caller.Name} > {called.Name}:{port}";
                    }
                }
            }
        }
    }

    private static bool HasPort(IList<V1NetworkPolicyPort> ports, string port) =>
        ports.Any(allowed => allowed.Port.Value == port);

    /// <summary>A rule that lists no peers allows all.</summary>
    private static bool HasPeer(IList<V1NetworkPolicyPeer>? peers, PodSet pods) =>
        peers is null || peers.Any(peer => peer.PodSelector is not null && pods.IsSelectedBy(peer.PodSelector));

    private bool AllowsEgress(PodSet caller, PodSet called, string port)
    {
        V1NetworkPolicySpec[] policies = PoliciesOf(caller, "Egress");
        IEnumerable<V1NetworkPolicyEgressRule> rules = policies.SelectMany(policy => policy.Egress ?? []);
        return policies.Length == 0 || rules.Any(rule => HasPort(rule.Ports, port) && HasPeer(rule.To, called));
    }

    private bool AllowsIngress(PodSet caller, PodSet called, string port)
    {
        V1NetworkPolicySpec[] policies = PoliciesOf(called, "Ingress");
        IEnumerable<V1NetworkPolicyIngressRule> rules = policies.SelectMany(policy => policy.Ingress ?? []);
        return policies.Length == 0
            || rules.Any(rule => HasPort(rule.Ports, port) && HasPeer(rule.FromProperty, caller));
    }

    private V1NetworkPolicySpec[] PoliciesOf(PodSet pods, string direction)
    {
        IEnumerable<V1NetworkPolicySpec> all = overlay.All<V1NetworkPolicy>().Select(policy => policy.Spec);
        return
        [
            .. all.Where(policy => policy.PolicyTypes.Contains(direction) && pods.IsSelectedBy(policy.PodSelector)),
        ];
    }
}
