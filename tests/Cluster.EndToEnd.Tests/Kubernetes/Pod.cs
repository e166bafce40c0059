using System.Diagnostics;
using System.Text;
using k8s.Models;

namespace Cluster.EndToEnd.Tests.Kubernetes;

/// <summary>
/// What the kubelet would give a container: its address, user, variables and volumes. Each volume is a folder, and its
/// mount path in an argument or variable is replaced by that folder's.
/// </summary>
internal sealed class Pod
{
    private readonly Dictionary<string, string> _variables = [];
    private readonly PodNetwork _network;
    private readonly V1PodSpec _spec;
    private readonly string _root;

    public Pod(Rendered rendered, PodNetwork network, V1PodTemplateSpec template, string parent)
    {
        (_network, _spec, Template, Address) = (network, template.Spec, template, network.Add());
        _root = Path.Combine(parent, Address);
        Directory.CreateDirectory(App);
        foreach (V1VolumeMount mount in Container.VolumeMounts)
        {
            Mount(
                rendered,
                _spec.Volumes.SingleOrDefault(volume => volume.Name == mount.Name)?.Secret,
                Directory.CreateDirectory(_root + mount.MountPath).FullName
            );
        }

        foreach (V1EnvVar variable in Container.Env)
        {
            _variables[variable.Name] = variable.ValueFrom switch
            {
                null => Place(variable.Value),
                { FieldRef.FieldPath: "status.podIP" } => Address,
                { ResourceFieldRef.Resource: "limits.cpu" } =>
                    $"{Math.Ceiling(Container.Resources.Limits["cpu"].ToDecimal())}",
                { SecretKeyRef: { } secret } => Encoding.UTF8.GetString(rendered.Secret(secret.Name)[secret.Key]),
                _ => throw new NotSupportedException(variable.Name),
            };
        }
    }

    public string Address { get; }

    public V1PodTemplateSpec Template { get; }

    public V1Container Container => _spec.Containers[0];

    public IEnumerable<string> Args => Container.Args.Select(Place);

    /// <summary>Where the built program is, as this pod sees it. The checkout may be closed to its user.</summary>
    public string App => Path.Combine(_root, "app");

    public string this[string variable] => _variables[variable];

    /// <summary>A command as the pod's user, with the pod's variables and a home that it cannot write to.</summary>
    public ProcessStartInfo Describe(string hosts, params IEnumerable<string> command) =>
        _network.On(
            Address,
            [(hosts, "/etc/hosts"), (AppContext.BaseDirectory, App)],
            [
                Programs.Find("setpriv"),
                $"--reuid={_spec.SecurityContext.RunAsUser}",
                $"--regid={_spec.SecurityContext.RunAsGroup}",
                $"--groups={_spec.SecurityContext.FsGroup}",
                "--no-new-privs",
                "env",
                "--ignore-environment",
                "--chdir=/",
                "HOME=/",
                $"TMPDIR={_root}/tmp",
                .. _variables.Select(variable => $"{variable.Key}={variable.Value}"),
                .. command,
            ]
        );

    private string Place(string text) =>
        Container
            .VolumeMounts.Where(mount => mount.MountPath != "/tmp")
            .Aggregate(Rendered.Expand(text, _variables), (placed, mount) =>
                placed.Replace(mount.MountPath, _root + mount.MountPath, StringComparison.Ordinal)
            );

    /// <summary>As in Kubernetes, a volume belongs to root and to the pod's group.</summary>
    private void Mount(Rendered rendered, V1SecretVolumeSource? secret, string folder)
    {
        foreach (
            (string name, byte[] content) in secret is null
                ? new Dictionary<string, byte[]>()
                : rendered.Secret(secret.SecretName)
        )
        {
            File.WriteAllBytes(Path.Combine(folder, name), content);
            _ = new FileInfo(Path.Combine(folder, name))
            {
                UnixFileMode = OperatingSystem.IsWindows()
                    ? throw new NotSupportedException()
                    : (UnixFileMode)secret!.DefaultMode!.Value,
            };
        }

        Mtc.Finish(
                Mtc.Describe(
                    "sh",
                    "-c",
                    """chgrp -R "$0" "$1" && chmod "$2" "$1" """,
                    $"{_spec.SecurityContext.FsGroup}",
                    folder,
                    secret is null ? "770" : "750"
                )
            )
            .Succeeded();
    }
}
