namespace Cluster.Engine.Learning.Analysis.Parsing;

/// <summary>A step of the <see cref="TransitionParser"/>. Its number is its output in the parser's weights.</summary>
internal enum Transition
{
    /// <summary>Pushes the next word onto the stack, as a tree of its own.</summary>
    Shift,

    /// <summary>Joins the top two trees of the stack, with the head of the top one as their head.</summary>
    LeftArc,

    /// <summary>Joins the top two trees of the stack, with the head of the lower one as their head.</summary>
    RightArc,
}
