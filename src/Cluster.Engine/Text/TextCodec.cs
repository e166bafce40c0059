using Cluster.Engine.Primitives;

namespace Cluster.Engine.Text;

/// <summary>Turns a user's line into segments for a model, and their translations back into a line. Thread-safe.</summary>
internal sealed class TextCodec(string from, string to, bool tokenized, CaseModel? sourceCase)
{
    private readonly TextSide _source = new(from, tokenized);
    private readonly Language _target = new(to);

    public TextSide Source => _source;

    public TextSide Target { get; } = new(to, tokenized, isTarget: true);

    public PreparedLine Prepare(string line)
    {
        line = Characters.Compose(line);
        string[] words = _source.Tokenize(line, out List<Token> tokens);
        List<string[]> segments = [];
        List<SegmentCase> cases = [];
        for (int start = 0; start < words.Length; )
        {
            int end = tokenized ? words.Length : Sentences.End(words, start, _source.Language);
            SegmentCase capitals = tokenized ? SegmentCase.None : TakeCapitals(words.AsSpan(start..end));
            while (start < end)
            {
                int length = Sentences.Cut(words.AsSpan(start..end));
                segments.Add(words[start..(start + length)]);
                cases.Add(capitals);
                capitals = capitals == SegmentCase.All ? capitals : SegmentCase.None;
                start += length;
            }
        }

        return new PreparedLine(line, tokens, segments, cases);
    }

    /// <summary>With <see cref="Bracketing.Given"/>, the brackets are taken out of the line first. Those of a line with a mistake are ignored.</summary>
    public PreparedLine Prepare(string line, Bracketing brackets)
    {
        if (brackets != Bracketing.Given)
        {
            return Prepare(line);
        }

        var bracketed = BracketedLine.Parse(Characters.Compose(line), !tokenized && _source.Language.IsUnspaced);
        PreparedLine plain = Prepare(bracketed.Text);
        return new PreparedLine(plain.Text, plain.Tokens, plain.Segments, plain.Cases)
        {
            Brackets = bracketed.Over(plain),
        };
    }

    /// <summary>Joins one translation of each segment. Without <paramref name="align"/> the alignment is left empty, which is faster.</summary>
    public RestoredLine Restore(
        PreparedLine line,
        IReadOnlyList<IReadOnlyList<TargetToken>> segments,
        bool align = true
    )
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(segments.Count, line.Segments.Count);
        var joiner = new Joiner(line, _source.Language, _target, tokenized);
        List<(int Source, int Target)> places = [];
        for (int segment = 0, first = 0; segment < segments.Count; first += line.Segments[segment++].Length)
        {
            joiner.StartSegment(first, line.Cases[segment]);
            for (int i = 0; i < segments[segment].Count; i++)
            {
                TargetToken token = segments[segment][i];
                int start = joiner.Append(
                    token.CopyOf < 0 ? token : token with { Text = line.Segments[segment][token.CopyOf] }
                );
                bool linked = align && start < joiner.Length;
                if (linked && token.CopyOf >= 0)
                {
                    places.Add((line.Tokens[first + token.CopyOf].Start, start));
                }

                for (int link = 0; linked && link < token.Sources.Count; link++)
                {
                    places.Add((line.Tokens[first + token.Sources[link]].Start, start));
                }
            }
        }

        string text = joiner.ToString();
        return new RestoredLine(text, align ? Link(line.Text, text, places) : []);
    }

    // Places are the offsets at which linked tokens start, and each token stands for the word that it starts in.
    private WordLink[] Link(string source, string target, List<(int Source, int Target)> places)
    {
        int[] sourceWords = WordNumbers.Of(source, !tokenized && _source.Language.IsUnspaced);
        int[] targetWords = WordNumbers.Of(target, !tokenized && _target.IsUnspaced);
        List<long> links = places.ConvertAll(place =>
            ((long)sourceWords[place.Source] << 32) | (uint)targetWords[place.Target]
        );
        links.Sort();
        return
        [
            .. links
                .Where((link, i) => i == 0 || link != links[i - 1])
                .Select(link => new WordLink((int)(link >> 32), (int)link)),
        ];
    }

    // Gives a sentence's words their usual case, and says which capitals its translation is to get back.
    private SegmentCase TakeCapitals(Span<string> sentence)
    {
        SegmentCase capitals = SegmentCase.FirstWord;
        bool afterPlaceholder = false;
        foreach (string token in sentence)
        {
            if (token == Placeholder.Token)
            {
                afterPlaceholder = true;
            }
            else if (Casing.IsWord(token))
            {
                bool lower =
                    char.IsLower(token[0])
                    && !Casing.HasUpper(token)
                    && Casing.Capital(token[0], _source.Language) != token[0];
                capitals =
                    afterPlaceholder ? (char.IsUpper(token[0]) ? SegmentCase.FirstWordAfterPlaceholders : capitals)
                    : lower ? SegmentCase.None
                    : capitals;
                break;
            }
        }

        bool allCaps = Casing.IsAllCaps(sentence);
        sourceCase?.NormalizeSentence(sentence);

        // "OK." and "NASA" are in their usual case, so nobody is shouting.
        return allCaps && (sourceCase is null || !Casing.IsAllCaps(sentence)) ? SegmentCase.All : capitals;
    }
}
