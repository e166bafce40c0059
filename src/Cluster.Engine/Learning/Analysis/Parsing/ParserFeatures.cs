using System.Runtime.CompilerServices;
using Cluster.Engine.Learning.Analysis.FeatureExtraction;

namespace Cluster.Engine.Learning.Analysis.Parsing;

/// <summary>
/// The features by which the <see cref="TransitionParser"/> chooses its next transition, after Huang and Sagae (2010)
/// and Zhang and Nivre (2011). As is usual there, s0, s1 and s2 are the heads of the trees on the stack, from the top,
/// and q0, q1 and q2 are the next words in the queue of those not yet shifted.
/// </summary>
internal static class ParserFeatures
{
    /// <summary>
    /// Notes, for each position and for the end of the sentence, the first verb or punctuation mark from there on. This
    /// <em>landmark</em> lets the parser tell whether a clause is coming before it has reached the verb.
    /// </summary>
    public static void FindLandmarks(SentenceAttributes sentence, Span<uint> landmarks)
    {
        uint landmark = 0;
        landmarks[sentence.Count] = landmark;
        for (int position = sentence.Count - 1; position >= 0; position--)
        {
            ref WordAttributes word = ref sentence[position];
            if (TagHashes.IsVerbal(word.Tag))
            {
                landmark = word.SyntacticTag;
            }
            else if (TagHashes.IsPunctuation(word.Tag))
            {
                landmark = word.Word;
            }

            landmarks[position] = landmark;
        }
    }

    /// <summary>Adds a state's features to an empty list, and returns their hashes.</summary>
    /// <param name="state">The state from which a transition is to be chosen.</param>
    /// <param name="states">All the parser's states, in which the rest of the stack is found.</param>
    /// <param name="words">The sentence's <see cref="SentenceAttributes.PaddedWords"/>.</param>
    /// <param name="landmarks">From <see cref="FindLandmarks"/>.</param>
    /// <param name="features">The list.</param>
    public static Span<uint> Extract(
        in ParserState state,
        ReadOnlySpan<ParserState> states,
        ReadOnlySpan<WordAttributes> words,
        ReadOnlySpan<uint> landmarks,
        FeatureList features
    )
    {
        int padding = words.Length - 1;
        ref readonly ParserState below = ref states[state.Below];
        ref readonly WordAttributes s0 = ref words[state.Head];
        ref readonly WordAttributes s1 = ref words[below.Head];
        ref readonly WordAttributes s2 = ref words[states[below.Below].Head];
        ref readonly WordAttributes q0 = ref words[state.NextWord];
        ref readonly WordAttributes q1 = ref words[Math.Min(state.NextWord + 1, padding)];
        ref readonly WordAttributes q2 = ref words[Math.Min(state.NextWord + 2, padding)];
        ref readonly WordAttributes s0Left = ref words[state.Leftmost];
        ref readonly WordAttributes s0Right = ref words[state.Rightmost];
        ref readonly WordAttributes s1Left = ref words[below.Leftmost];
        ref readonly WordAttributes s1Right = ref words[below.Rightmost];
        ref readonly WordAttributes s0Marker = ref words[state.Marker];
        ref readonly WordAttributes s1Marker = ref words[below.Marker];
        ref readonly WordAttributes s0First = ref words[state.FirstWord];
        ref readonly WordAttributes s0Last = ref words[Math.Max(0, state.NextWord - 1)];
        ref readonly WordAttributes s1First = ref words[below.FirstWord];
        ref readonly WordAttributes s1Last = ref words[state.FirstWord > 0 ? state.FirstWord - 1 : padding];
        uint distance = DistanceBucket(state.Head - below.Head);
        uint nextLandmark = landmarks[state.NextWord];

        // Single words.
        features.Add(s0.Word);
        features.Add(s0.SyntacticTag);
        features.Add(s0.Word, s0.Tag);
        features.Add(s1.Word);
        features.Add(s1.SyntacticTag);
        features.Add(s1.Word, s1.Tag);
        features.Add(q0.Word);
        features.Add(q0.SyntacticTag);
        features.Add(q1.Word);

        // The two heads that an arc would join.
        features.Add(s0.Word, s1.Word);
        features.Add(s0.Tag, s1.Tag);
        features.Add(s0.SyntacticTag, s1.SyntacticTag);
        features.Add(s0.Word, s1.Tag);
        features.Add(s0.Tag, s1.Word);
        features.Add(s0.Word, s1.SyntacticTag);
        features.Add(s0.SyntacticTag, s1.Word);
        features.Add(s0.Bundle, s1.Bundle, s0.Tag, s1.Tag);
        features.Add(s0.TagHint, s1.Tag);
        features.Add(s0.Tag, s1.TagHint);
        features.Add(s0.Suffix2, s0.Tag, s1.Tag);
        features.Add(s1.Suffix2, s0.Tag, s1.Tag);

        // The top of the stack with the queue.
        features.Add(s0.SyntacticTag, q0.SyntacticTag);
        features.Add(s0.Word, q0.Word);
        features.Add(s0.Word, q0.Tag);
        features.Add(s0.Tag, q0.Word);
        features.Add(s0.Tag, q0.TagHint);
        features.Add(s0.Tag, q0.Tag, q1.Tag);
        features.Add(s0.SyntacticTag, q0.SyntacticTag, q1.SyntacticTag);
        features.Add(s0.Tag, q0.Word, q1.Tag);
        features.Add(s0.Tag, q0.Tag, q1.Tag, q2.Tag);

        // Both heads with the queue, and with the third tree.
        features.Add(s1.Tag, s0.Tag, q0.Tag);
        features.Add(s1.SyntacticTag, s0.SyntacticTag, q0.SyntacticTag);
        features.Add(s1.Tag, s0.Word, q0.Tag);
        features.Add(s1.Tag, s0.Tag, q0.Word);
        features.Add(s1.Tag, s0.Tag, q0.Tag, q1.Tag);
        features.Add(s2.Tag, s1.Tag, s0.Tag);
        features.Add(s2.SyntacticTag, s1.SyntacticTag, s0.SyntacticTag);
        features.Add(s2.Word, s1.Tag, s0.Tag);
        features.Add(s2.Tag, s1.Tag, s0.Tag, q0.Tag);

        // Their outermost dependents.
        features.Add(s1.Tag, s0.Tag, s0Left.SyntacticTag);
        features.Add(s1.Tag, s0.Tag, s0Right.SyntacticTag);
        features.Add(s1.Tag, s0.Tag, s1Left.SyntacticTag);
        features.Add(s1.Tag, s0.Tag, s1Right.SyntacticTag);
        features.Add(s1.Tag, s0.Tag, s0Left.Word);
        features.Add(s1.Tag, s0.Tag, s1Left.Word);
        features.Add(s1.Word, s0.Tag, s1Right.Tag);
        features.Add(s0.SyntacticTag, s0Left.Tag, words[state.SecondLeftmost].Tag);
        features.Add(s0.Tag, s0Right.Tag, words[state.SecondRightmost].Tag);
        features.Add(s1.SyntacticTag, s1Left.Tag, words[below.SecondLeftmost].Tag);
        features.Add(s1.Tag, s1Right.Tag, words[below.SecondRightmost].Tag);

        // Their prepositions and conjunctions.
        features.Add(s0Marker.Word, s1.Word);
        features.Add(s0Marker.Word, s0.Tag, s1.SyntacticTag);
        features.Add(s0Marker.Word, s0.Word, s1.Tag);
        features.Add(s0Marker.Word, s1Marker.Word, s0.Tag, s1.Tag);
        features.Add(s0Marker.Word, s2.Word, s1.Tag);
        features.Add(s0Marker.Word, s0.Tag, q0.SyntacticTag);

        // The kinds of dependent that they already have.
        features.Add(s0.SyntacticTag, state.LeftKinds);
        features.Add(s1.SyntacticTag, below.LeftKinds);
        features.Add(s0.Word, state.LeftKinds);
        features.Add(s1.Word, below.RightKinds);
        features.Add(s0.Tag, s1.Tag, state.LeftKinds);
        features.Add(s0.Tag, s1.Tag, state.LeftKinds, below.LeftKinds);
        features.Add(s0.Tag, s1.Tag, below.RightKinds);
        features.Add(s0.Tag, state.RightKinds, q0.Tag);

        // The distance between them.
        features.Add(distance, s0.Tag, s1.Tag);
        features.Add(distance, s0.SyntacticTag);
        features.Add(distance, s1.SyntacticTag);
        features.Add(distance, s1.Word);

        // The words at the edges of their trees.
        features.Add(s0First.Word, s1Last.Tag, s0.Tag);
        features.Add(s0First.Tag, s1Last.Word, s0.Tag);
        features.Add(s0First.Tag, s1Last.Tag, s0.Tag, s1.Tag);
        features.Add(s0Last.FineTag, q0.FineTag, s0.Tag);
        features.Add(s1First.Word, s0Last.Word);

        // Capitals and digits, and what lies further ahead.
        features.Add(s0.Shape, s1.Shape, q0.Shape);
        features.Add(nextLandmark, s0.Tag, s1.Tag);
        features.Add(nextLandmark, s0.Tag, s0Marker.Tag, q0.Tag);
        return features.Hashes;
    }

    /// <summary>Short distances are told apart exactly, and longer ones ever more roughly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint DistanceBucket(int distance) =>
        distance switch
        {
            < 5 => (uint)Math.Max(distance, 0),
            < 8 => 5,
            < 14 => 6,
            _ => 7,
        };
}
