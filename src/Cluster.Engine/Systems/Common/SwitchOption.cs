namespace Cluster.Engine.Systems.Common;

/// <summary>An option that is off unless the user gives it.</summary>
internal sealed class SwitchOption(string name, string description) : SystemOption(name, description)
{
    public override OptionForm Form => OptionForm.Switch;

    public override OptionValues ReadInto(
        OptionValues values,
        IReadOnlyList<string> arguments,
        OptionContext context
    ) => values.With(this);

    public override IReadOnlyList<string> Fingerprint(OptionValues values) => [];
}
