using System.Runtime.CompilerServices;

namespace Cluster.Engine.Training.Tuning;

/// <summary>A candidate's model score, as a function of how far the weights move along a direction.</summary>
/// <param name="Slope">Its features times the direction.</param>
/// <param name="Intercept">Its features times the weights.</param>
/// <param name="Candidate">Its index in its <see cref="CandidateList"/>.</param>
internal readonly record struct ScoreLine(float Slope, float Intercept, int Candidate) : IComparable<ScoreLine>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double step) => Intercept + (Slope * step);

    /// <summary>The step at which a steeper line overtakes this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Crossing(ScoreLine steeper) =>
        ((double)Intercept - steeper.Intercept) / ((double)steeper.Slope - Slope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsParallelAndAbove(ScoreLine other) => Slope == other.Slope && Intercept > other.Intercept;

    /// <summary>The flattest comes first. Of parallel lines it is the highest, then the earliest candidate.</summary>
    public int CompareTo(ScoreLine other)
    {
        if (Slope != other.Slope)
        {
            return Slope < other.Slope ? -1 : 1;
        }

        if (Intercept != other.Intercept)
        {
            return Intercept > other.Intercept ? -1 : 1;
        }

        return Candidate - other.Candidate;
    }
}
