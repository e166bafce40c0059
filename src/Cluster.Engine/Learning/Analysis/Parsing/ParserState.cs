using System.Runtime.CompilerServices;
using Cluster.Engine.Learning.Analysis.FeatureExtraction;

namespace Cluster.Engine.Learning.Analysis.Parsing;

/// <summary>
/// A configuration of the <see cref="TransitionParser"/>. It describes only the tree on top of the stack, and points to
/// an earlier state for the rest of the stack, so that states share it and a transition copies little. States refer to
/// each other by their index in the parser's array. Words are given by their positions, and a missing one has that of
/// the padding word, a dummy that follows the sentence's last word.
/// </summary>
internal struct ParserState
{
    /// <summary>The index of the state that search starts from, which is the only one with an empty stack.</summary>
    public const int Initial = 0;

    /// <summary>The state that this one was made from.</summary>
    public int Previous;

    /// <summary>The state whose top tree is the second of this one's stack.</summary>
    public int Below;

    /// <summary>The sum of the scores of the transitions so far. The perceptron's weights are integers.</summary>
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

    /// <summary>The last marker that the head took as a dependent, such as a preposition or a conjunction.</summary>
    public int Marker;

    // Which kinds of dependent the head has on each side, such as a determiner, as a set of DependentKinds bits.
    public uint LeftKinds;
    public uint RightKinds;

    public readonly bool HasTwoTrees => Below != Initial;

    /// <summary>A state before the first word, whose head and dependents are all missing.</summary>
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
    public void AddLeftDependent(int word, uint tagHash)
    {
        SecondLeftmost = Leftmost;
        Leftmost = word;
        LeftKinds |= (uint)TagHashes.KindOf(tagHash);
        Marker = TagHashes.IsMarker(tagHash) ? word : Marker;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddRightDependent(int word, uint tagHash)
    {
        SecondRightmost = Rightmost;
        Rightmost = word;
        RightKinds |= (uint)TagHashes.KindOf(tagHash);
        Marker = TagHashes.IsMarker(tagHash) ? word : Marker;
    }
}
