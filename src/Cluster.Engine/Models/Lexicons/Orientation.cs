using System.Runtime.CompilerServices;

namespace Cluster.Engine.Models.Lexicons;

/// <summary>Where a phrase's source lies relative to that of the phrase translated just before it.</summary>
internal enum Orientation : byte
{
    Monotone,
    Swap,
    Discontinuous,
}

/// <summary>A number for each <see cref="Orientation"/>.</summary>
[InlineArray(3)]
internal struct ByOrientation
{
    private float _first;
}

/// <summary>Natural logs of how likely a phrase is to have each orientation, and the phrase after it likewise.</summary>
internal readonly record struct ReorderingScores(
    float Monotone,
    float Swap,
    float Discontinuous,
    float NextMonotone,
    float NextSwap,
    float NextDiscontinuous
)
{
    public const int Count = 6;

    public float Before(Orientation orientation) =>
        orientation switch
        {
            Orientation.Monotone => Monotone,
            Orientation.Swap => Swap,
            _ => Discontinuous,
        };

    public float After(Orientation orientation) =>
        orientation switch
        {
            Orientation.Monotone => NextMonotone,
            Orientation.Swap => NextSwap,
            _ => NextDiscontinuous,
        };
}
