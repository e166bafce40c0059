using System.Collections.Immutable;

namespace Cluster.Engine.Systems.Common;

/// <summary>
/// The values of the <see cref="SystemOption"/>s that a user gave, with their files read. It is immutable.
/// </summary>
internal sealed class OptionValues
{
    private readonly ImmutableDictionary<SystemOption, object> _values;

    private OptionValues(ImmutableDictionary<SystemOption, object> values) => _values = values;

    public static OptionValues None { get; } = new(ImmutableDictionary<SystemOption, object>.Empty);

    /// <summary>Whether the option was given, which for a switch means that it is on.</summary>
    public bool Has(SystemOption option) => _values.ContainsKey(option);

    public int? Get(NumberOption option) => (int?)_values.GetValueOrDefault(option);

    public T? Get<T>(FileOption<T> option)
        where T : class => (T?)_values.GetValueOrDefault(option);

    public OptionValues With(SwitchOption option) => new(_values.SetItem(option, true));

    public OptionValues With(NumberOption option, int value) => new(_values.SetItem(option, value));

    public OptionValues With<T>(FileOption<T> option, T value)
        where T : class => new(_values.SetItem(option, value));
}
