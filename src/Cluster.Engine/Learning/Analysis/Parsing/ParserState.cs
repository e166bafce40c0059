using System.Runtime.CompilerServices;
using Cluster.Engine.Learning.Analysis.FeatureExtraction;

namespace Cluster.Engine.Learning.Analysis.Parsing;

/// <summary>
/// A configuration of the <see cref="TransitionParser"/>. It describes only the tree on top of the stack, and points to
/// an earlier state for the rest of the stack, so that states share it and a transition copies little. States refer to
/// each other by their index in the parser's array. A word that is missing has the position of the sentence's padding.
/// </summary>
internal struct ParserState
{
    /// <summary>The index of the state that search starts from, which is the only one with an empty stack.</summary>
    public const int Initial = 0;

    /// <summary>The state that this one was made from.</summary>
    public int Previous;

    /// <summary>The state whose top tree is the second of this one's stack.</summary>
    public int Below;

    /// <summary>The sum of the scores of the transitions so far.</summary>
    public int Score;

    /// <summary>The transition that made this state.</summary>
    public Transition Transition;

    /// <summary>The word at the root of the top tree.</summary>
    public int Head;

    /// <summary>The first word of the top tree.</summary>
    public int FirstWord;

    /// <summary>The first word that has not been shifted, which is the one after the top tree.</summary>
    public int NextWord;

    // The head's two outermost dependents on each side.
    public int Leftmost;
    public int SecondLeftmost;
    public int Rightmost;
    public int SecondRightmost;

    /// <summary>
    /// The dependent that the head took last of those of which <see cref="TagHashes.IsMarker"/> holds.
    /// </summary>
    public int Marker;

    // The DependentKinds that the head has on each side, as values for features.
    public uint LeftKinds;
    public uint RightKinds;

    public readonly bool HasTwoTrees => Below != Initial;

    /// <summary>A state in which every word is missing.</summary>
    public static ParserState Empty(int padding) =>
        new()
        {
            Head = padding,
            Leftmost = padding,
            SecondLeftmost = padding,
            Rightmost = padding,
            SecondRightmost = padding,
            Marker = padding,
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddLeftDependent(int word, uint tag)
    {
        SecondLeftmost = Leftmost;
        Leftmost = word;
        LeftKinds |= (uint)TagHashes.KindOf(tag);
        Marker = TagHashes.IsMarker(tag) ? word : Marker;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddRightDependent(int word, uint tag)
    {
        SecondRightmost = Rightmost;
        Rightmost = word;
        RightKinds |= (uint)TagHashes.KindOf(tag);
        Marker = TagHashes.IsMarker(tag) ? word : Marker;
    }
}
