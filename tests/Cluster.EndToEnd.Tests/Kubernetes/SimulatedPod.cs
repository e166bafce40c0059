using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;
using k8s.Models;

namespace Cluster.EndToEnd.Tests.Kubernetes;

/// <summary>
/// Gives an ordinary process what the kubelet would give a pod's container: its address, user, variables and volumes.
/// There is no image and no root file system. Each volume is a folder, and wherever an argument or a variable names a
/// volume's mount path, it gets that folder's path instead.
/// </summary>
internal sealed partial class SimulatedPod
{
    private readonly Dictionary<string, string> _variables = [];
    private readonly RenderedOverlay _overlay;
    private readonly PodNetwork _network;

    // A volume that is mounted at /data is the folder "data" in this one.
    private readonly string _root;

    /// <summary>Makes one pod of a set, with its folders inside <paramref name="parentFolder"/>.</summary>
    public SimulatedPod(RenderedOverlay overlay, PodSet set, PodNetwork network, string parentFolder)
    {
        _overlay = overlay;
        _network = network;
        Set = set;
        Address = network.AddHost();
        _root = Path.Combine(parentFolder, Address);
        Directory.CreateDirectory(AppFolder);

        foreach (V1VolumeMount mount in Container.VolumeMounts)
        {
            MakeVolume(mount);
        }

        foreach (V1EnvVar variable in Container.Env)
        {
            _variables[variable.Name] = ValueOf(variable);
        }
    }

    public PodSet Set { get; }

    public string Address { get; }

    public V1Container Container => Set.Container;

    public V1PodSecurityContext Identity => Set.Template.Spec.SecurityContext;

    public IReadOnlyDictionary<string, string> Variables => _variables;

    /// <summary>The container's arguments, with their variables and mount paths replaced.</summary>
    public string[] Arguments => [.. Container.Args.Select(Resolve)];

    /// <summary>Where the pod sees the built program. The checkout itself may be closed to the pod's user.</summary>
    public string AppFolder => Path.Combine(_root, "app");

    /// <summary>Describes a command as the pod's user, with only its variables and a home it cannot write to.</summary>
    public ProcessStartInfo Describe(CommandLine command)
    {
        string[] ids =
        [
            $"--reuid={Identity.RunAsUser}",
            $"--regid={Identity.RunAsGroup}",
            $"--groups={Identity.FsGroup}",
        ];
        IEnumerable<string> variables = _variables.Select(variable => $"{variable.Key}={variable.Value}");
        CommandLine asUser = $"{Programs.Find("setpriv")} {ids} --no-new-privs";
        CommandLine withVariables = $"env --ignore-environment --chdir=/ HOME=/ TMPDIR={_root}/tmp {variables}";
        var program = new PodNetwork.BindMount(AppContext.BaseDirectory, AppFolder);
        return _network.Describe(Address, $"{asUser} {withVariables} {command}", program);
    }

    /// <summary>The URL that the kubelet would call for a probe, which names its port.</summary>
    public string UrlOf(V1Probe probe)
    {
        V1HTTPGetAction request = probe.HttpGet;
        int port = Container.Ports.Single(declared => declared.Name == request.Port.Value).ContainerPort;
        return $"{request.Scheme}://{Address}:{port}{request.Path}";
    }

    [GeneratedRegex(@"\$\((?<name>\w+)\)")]
    private static partial Regex VariableReference();

    private string ValueOf(V1EnvVar variable) =>
        variable.ValueFrom switch
        {
            null => Resolve(variable.Value),
            { FieldRef.FieldPath: "status.podIP" } => Address,
            { ResourceFieldRef.Resource: "limits.cpu" } => CpuLimitRoundedUp(),
            { SecretKeyRef: { } entry } => Encoding.UTF8.GetString(_overlay.Secret(entry.Name)[entry.Key]),
            _ => throw new NotSupportedException(variable.Name),
        };

    private string CpuLimitRoundedUp() => $"{Math.Ceiling(Container.Resources.Limits["cpu"].ToDecimal())}";

    /// <summary>Replaces each <c>$(NAME)</c> as the kubelet does, and then each mount path by its folder.</summary>
    private string Resolve(string text)
    {
        string resolved = VariableReference().Replace(text, reference => _variables[reference.Groups["name"].Value]);

        // The folders themselves may lie under /tmp, so that path is left alone, and TMPDIR points at its volume.
        foreach (V1VolumeMount mount in Container.VolumeMounts.Where(mount => mount.MountPath != "/tmp"))
        {
            resolved = resolved.Replace(mount.MountPath, _root + mount.MountPath, StringComparison.Ordinal);
        }

        return resolved;
    }

    /// <summary>
    /// As in Kubernetes, a volume belongs to root and to the pod's group. The group may write to it unless it holds a
    /// secret.
    /// </summary>
    private void MakeVolume(V1VolumeMount mount)
    {
        string folder = Directory.CreateDirectory(_root + mount.MountPath).FullName;
        V1Volume? volume = Set.Template.Spec.Volumes.SingleOrDefault(listed => listed.Name == mount.Name);
        V1SecretVolumeSource? secret = volume?.Secret;
        if (secret is not null)
        {
            WriteSecret(secret, folder);
        }

        string mode = secret is null ? "770" : "750";
        Programs.Run($"chgrp -R {Identity.FsGroup!.Value} {folder}").Succeeded();
        Programs.Run($"chmod {mode} {folder}").Succeeded();
    }

    private void WriteSecret(V1SecretVolumeSource secret, string folder)
    {
        if (OperatingSystem.IsWindows())
        {
            throw new PlatformNotSupportedException();
        }

        foreach ((string name, byte[] content) in _overlay.Secret(secret.SecretName))
        {
            string file = Path.Combine(folder, name);
            File.WriteAllBytes(file, content);
            File.SetUnixFileMode(file, (UnixFileMode)secret.DefaultMode!.Value);
        }
    }
}
