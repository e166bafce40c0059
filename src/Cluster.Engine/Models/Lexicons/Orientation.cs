using System.Runtime.CompilerServices;

namespace Cluster.Engine.Models.Lexicons;

/// <summary>Where a phrase's source lies relative to that of the phrase translated just before it.</summary>
internal enum Orientation : byte
{
    /// <summary>Directly after it.</summary>
    Monotone,

    /// <summary>Directly before it.</summary>
    Swap,

    /// <summary>Anywhere else.</summary>
    Discontinuous,
}

/// <summary>A number for each <see cref="Orientation"/>, which can be reached by name or by index.</summary>
[InlineArray(Count)]
internal struct ByOrientation
{
    public const int Count = 3;

    private float _first;

    public float Monotone
    {
        readonly get => this[(int)Orientation.Monotone];
        set => this[(int)Orientation.Monotone] = value;
    }

    public float Swap
    {
        readonly get => this[(int)Orientation.Swap];
        set => this[(int)Orientation.Swap] = value;
    }

    public float Discontinuous
    {
        readonly get => this[(int)Orientation.Discontinuous];
        set => this[(int)Orientation.Discontinuous] = value;
    }
}
