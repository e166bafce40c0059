using k8s.Models;

namespace Cluster.EndToEnd.Tests.Kubernetes;

/// <summary>A StatefulSet or a Deployment: a number of pods that are made from one template.</summary>
/// <param name="Name">The object's name.</param>
/// <param name="Selector">The labels by which the object finds its pods.</param>
/// <param name="Template">What each of the pods is like.</param>
/// <param name="LeastReplicas">How many pods there are before any autoscaler adds more.</param>
internal sealed record PodSet(string Name, V1LabelSelector Selector, V1PodTemplateSpec Template, int LeastReplicas)
{
    /// <summary>Each of our pods has one container.</summary>
    public V1Container Container => Template.Spec.Containers[0];

    /// <summary>Whether the pods have all of these labels. A missing selector selects every pod.</summary>
    public bool IsSelectedBy(IDictionary<string, string>? labels) =>
        labels is null || labels.All(Template.Metadata.Labels.Contains);

    public bool IsSelectedBy(V1LabelSelector selector)
    {
        IList<V1LabelSelectorRequirement> requirements = selector.MatchExpressions ?? [];
        return IsSelectedBy(selector.MatchLabels) && requirements.All(Meets);
    }

    /// <summary>This knows only the operator <c>In</c>, because the manifests use no other.</summary>
    private bool Meets(V1LabelSelectorRequirement requirement) =>
        requirement.OperatorProperty == "In" && requirement.Values.Contains(Template.Metadata.Labels[requirement.Key]);
}
