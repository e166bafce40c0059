using Cluster.Engine.Primitives;

namespace Cluster.Engine.Text;

/// <summary>
/// Stands between a user's text and a model's tokens. <see cref="Prepare(string)"/> tokenises a line, cuts it into
/// segments and takes off the capitals that are not the words' own. <see cref="Restore"/> joins the translations of
/// the segments into a line, and puts such capitals back. Thread-safe.
/// </summary>
/// <param name="from">The source language's code.</param>
/// <param name="to">The target language's code.</param>
/// <param name="tokenized">Whether lines come split at spaces, so that their tokens and case are left alone.</param>
/// <param name="sourceCase">The usual case of the source's words, if the model has learned it.</param>
internal sealed class TextCodec(string from, string to, bool tokenized, CaseModel? sourceCase)
{
    public TextSide Source { get; } = new(from, tokenized);

    public TextSide Target { get; } = new(to, tokenized, isTarget: true);

    public PreparedLine Prepare(string line)
    {
        line = Characters.Compose(line);
        string[] words = Source.Tokenize(line, out List<Token> tokens);
        List<string[]> segments = [];
        List<SegmentCase> cases = [];
        int start = 0;
        while (start < words.Length)
        {
            int sentenceEnd = Source.EndOfSentence(words, start);
            SegmentCase capitals = tokenized ? SegmentCase.None : TakeCapitals(words.AsSpan(start..sentenceEnd));
            while (start < sentenceEnd)
            {
                int end = start + Sentences.Cut(words.AsSpan(start..sentenceEnd));
                segments.Add(words[start..end]);
                cases.Add(capitals);
                start = end;

                // Only the first piece of a long sentence starts with a capital.
                if (capitals != SegmentCase.All)
                {
                    capitals = SegmentCase.None;
                }
            }
        }

        return new PreparedLine(line, tokens, segments, cases);
    }

    /// <summary>
    /// Prepares a line that may have brackets. With <see cref="Bracketing.Given"/> they are taken out of it first, and
    /// are ignored if they have a mistake.
    /// </summary>
    public PreparedLine Prepare(string line, Bracketing brackets)
    {
        if (brackets != Bracketing.Given)
        {
            return Prepare(line);
        }

        var bracketed = BracketedLine.Parse(Characters.Compose(line), Source.IsUnspaced);
        PreparedLine plain = Prepare(bracketed.Text);
        return new PreparedLine(plain.Text, plain.Tokens, plain.Segments, plain.Cases)
        {
            Brackets = bracketed.BracketsBySegment(plain),
        };
    }

    /// <summary>
    /// Joins one translation of each segment into a line. Without <paramref name="align"/> the alignment is left empty,
    /// which is faster.
    /// </summary>
    public RestoredLine Restore(
        PreparedLine line,
        IReadOnlyList<IReadOnlyList<TargetToken>> segments,
        bool align = true
    )
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(segments.Count, line.Segments.Count);
        var joiner = new Joiner(line, Source.Language, Target.Language, tokenized);
        List<OffsetLink> links = [];
        int firstToken = 0;
        for (int segment = 0; segment < segments.Count; segment++)
        {
            string[] source = line.Segments[segment];
            IReadOnlyList<TargetToken> translation = segments[segment];
            joiner.StartSegment(firstToken, line.Cases[segment]);
            for (int i = 0; i < translation.Count; i++)
            {
                TargetToken token = translation[i];
                if (token.IsCopy)
                {
                    token = token with { Text = source[token.CopyOf] };
                }

                int targetOffset = joiner.Append(token);
                bool wroteText = targetOffset < joiner.Length;
                if (align && wroteText)
                {
                    AddLinks(links, line, firstToken, token, targetOffset);
                }
            }

            firstToken += source.Length;
        }

        string text = joiner.ToString();
        return new RestoredLine(text, align ? LinkWords(line.Text, text, links) : []);
    }

    private static void AddLinks(
        List<OffsetLink> links,
        PreparedLine line,
        int firstToken,
        TargetToken token,
        int targetOffset
    )
    {
        if (token.IsCopy)
        {
            links.Add(new OffsetLink(line.Tokens[firstToken + token.CopyOf].Start, targetOffset));
        }

        for (int i = 0; i < token.Sources.Count; i++)
        {
            links.Add(new OffsetLink(line.Tokens[firstToken + token.Sources[i]].Start, targetOffset));
        }
    }

    /// <summary>
    /// Turns links between tokens into sorted and distinct links between the words that they start in.
    /// </summary>
    private WordLink[] LinkWords(string source, string target, List<OffsetLink> links)
    {
        int[] sourceWordAt = WordNumbers.Of(source, Source.IsUnspaced);
        int[] targetWordAt = WordNumbers.Of(target, Target.IsUnspaced);

        // With the source word in the high half, sorting the numbers sorts by source and then by target.
        const int SourceShift = 32;
        List<long> packed = links.ConvertAll(link =>
            ((long)sourceWordAt[link.Source] << SourceShift) | (uint)targetWordAt[link.Target]
        );
        packed.Sort();

        List<WordLink> distinct = new(packed.Count);
        for (int i = 0; i < packed.Count; i++)
        {
            if (i == 0 || packed[i] != packed[i - 1])
            {
                distinct.Add(new WordLink((int)(packed[i] >> SourceShift), (int)packed[i]));
            }
        }

        return [.. distinct];
    }

    /// <summary>Gives a sentence's words their usual case, and says which capitals its translation is to get.</summary>
    private SegmentCase TakeCapitals(Span<string> sentence)
    {
        SegmentCase firstCapital = FirstCapitalOf(sentence);
        bool wasAllCaps = Casing.IsAllCaps(sentence);
        sourceCase?.NormalizeSentence(sentence);

        // "OK." and "NASA" stay in capitals because that is their usual case, so nobody is shouting.
        bool isShouted = wasAllCaps && (sourceCase is null || !Casing.IsAllCaps(sentence));
        return isShouted ? SegmentCase.All : firstCapital;
    }

    /// <summary>A translation starts with a capital unless the writer chose not to use one.</summary>
    private SegmentCase FirstCapitalOf(ReadOnlySpan<string> sentence)
    {
        bool afterPlaceholder = false;
        foreach (string token in sentence)
        {
            if (token == Placeholder.Token)
            {
                afterPlaceholder = true;
            }
            else if (Casing.IsWord(token))
            {
                if (afterPlaceholder)
                {
                    return char.IsUpper(token[0]) ? SegmentCase.FirstWordAfterPlaceholders : SegmentCase.FirstWord;
                }

                return ForgoesCapital(token) ? SegmentCase.None : SegmentCase.FirstWord;
            }
        }

        return SegmentCase.FirstWord;
    }

    // Neither "iPhone" nor a Georgian word would take a capital, so they show no choice of the writer's.
    private bool ForgoesCapital(string word) =>
        char.IsLower(word[0]) && !Casing.HasUpper(word) && Casing.Capital(word[0], Source.Language) != word[0];

    /// <summary>
    /// A link between two tokens, by the offsets at which they start in the source and the translation.
    /// </summary>
    private readonly record struct OffsetLink(int Source, int Target);
}
