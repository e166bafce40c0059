using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Stack;

/// <summary>
/// Finds brackets for the search automatically, with Wu and Ng's (1995) templates for noun and verb phrases. They are
/// written over universal tags and a few of the Chinese treebanks' own. A wrong bracket rules out the right
/// translation, so the templates are cautious: a verb phrase is bracketed only where its clause surely ends.
/// Positions here count the tagger's words, and only the brackets that are returned count tokens.
/// </summary>
internal sealed class Bracketer
{
    // Tags of the Chinese treebanks.
    private const string AspectMarker = "AS";
    private const string FinalParticle = "UH";
    private const string Copula = "VC";

    // The tag of a position outside the sentence.
    private const string NoTag = "";

    private readonly Word[] _words;
    private readonly List<Bracket> _found = [];

    // Where each adpositional phrase that has been found starts, by the position after its last word.
    private readonly Dictionary<int, int> _adverbialStartByEnd = [];

    private Bracketer(Word[] words) => _words = words;

    /// <summary>The brackets of a tagged sentence. They may nest, and never cross.</summary>
    public static List<Bracket> Find(Word[] words)
    {
        var bracketer = new Bracketer(words);
        int position = 0;
        while (position < words.Length)
        {
            position = bracketer.AddPhrasesAt(position);
        }

        return bracketer._found;
    }

    /// <summary>Brackets the noun phrase or lone predicate at a position, and returns where to go on.</summary>
    private int AddPhrasesAt(int start)
    {
        int end = AddNounPhrase(start);
        if (end > start)
        {
            AddGoverningPhrase(start, end);
            return end;
        }

        if (Tag(start) is "VERB" or "ADJ" && EndsClause(start + 1))
        {
            AddVerbPhrases(start, start + 1);
        }

        return start + 1;
    }

    private bool IsInSentence(int position) => position >= 0 && position < _words.Length;

    private string Tag(int position) => IsInSentence(position) ? _words[position].Tag : NoTag;

    private string FineTag(int position) => IsInSentence(position) ? _words[position].FineTag : NoTag;

    /// <summary>
    /// Whether nothing but particles stands between a position and punctuation or the sentence's end.
    /// </summary>
    private bool EndsClause(int position)
    {
        while (FineTag(position) is AspectMarker or FinalParticle)
        {
            position++;
        }

        return Tag(position) == NoTag || (Tag(position) == "PUNCT" && !EndsOpenQuestion(position));
    }

    /// <summary>
    /// A question with no final particle has a question word, which a translation may have to move out of its verb
    /// phrase.
    /// </summary>
    private bool EndsOpenQuestion(int position) =>
        _words[position].Form is "?" or "？" && FineTag(position - 1) != FinalParticle;

    /// <summary>Whether a word is a particle that joins two noun phrases, such as 的 or 's.</summary>
    private bool IsGenitiveParticle(int position) =>
        Tag(position) == "PART" && FineTag(position) is "DEC" or "DEG" or "POS";

    /// <summary>Adds a bracket, unless it has only one word and so would constrain nothing.</summary>
    private void Add(int start, int end)
    {
        if (end - start > 1)
        {
            _found.Add(new Bracket(_words[start].Start, _words[end - 1].End));
        }
    }

    /// <summary>
    /// Brackets base noun phrases that genitive particles join. Returns the end of the last, or
    /// <paramref name="start"/> if there is none.
    /// </summary>
    private int AddNounPhrase(int start)
    {
        int end = BaseNounPhraseEnd(start);
        if (end == start)
        {
            return start;
        }

        Add(start, end);

        // After a verb or an adposition, the particle may close a whole relative clause that started earlier.
        bool mayEndRelativeClause = Tag(start - 1) is "VERB" or "ADP" && Tag(start) != "PRON";
        while (IsGenitiveParticle(end))
        {
            int nextStart = end + 1;
            int nextEnd = BaseNounPhraseEnd(nextStart);
            if (nextEnd == nextStart)
            {
                break;
            }

            Add(nextStart, nextEnd);
            end = nextEnd;
            if (!mayEndRelativeClause)
            {
                Add(start, end);
            }
        }

        return end;
    }

    /// <summary>
    /// A base noun phrase is a pronoun, or an optional determiner and number followed by adjectives and nouns, with a
    /// noun last. A measure word is tagged as a noun. Returns <paramref name="start"/> if there is no such phrase.
    /// </summary>
    private int BaseNounPhraseEnd(int start)
    {
        if (Tag(start) == "PRON")
        {
            return start + 1;
        }

        int position = start;
        if (Tag(position) == "DET")
        {
            position++;
        }

        if (Tag(position) == "NUM")
        {
            position++;
        }

        int afterLastNoun = start;
        for (; Tag(position) is "ADJ" or "NOUN" or "PROPN"; position++)
        {
            if (Tag(position) != "ADJ")
            {
                afterLastNoun = position + 1;
            }
        }

        return afterLastNoun;
    }

    /// <summary>Brackets a noun phrase together with the verb or the adpositions that it belongs to.</summary>
    private void AddGoverningPhrase(int start, int end)
    {
        int verb = FineTag(start - 1) == AspectMarker ? start - 2 : start - 1;
        bool followsVerb = Tag(verb) == "VERB" || FineTag(verb) == Copula;
        if (followsVerb && EndsClause(end))
        {
            AddVerbPhrases(verb, end);
            return;
        }

        // The adposition before it may be the postposition that closed the phrase before.
        bool followsPreposition = Tag(start - 1) == "ADP" && !_adverbialStartByEnd.ContainsKey(start);
        bool hasPostposition = Tag(end) == "ADP";
        if (followsPreposition && (hasPostposition || Tag(end) == "VERB"))
        {
            int phraseEnd = hasPostposition ? end + 1 : end;
            _adverbialStartByEnd[phraseEnd] = start - 1;
            Add(start - 1, phraseEnd);
        }
    }

    /// <summary>Brackets a verb phrase, and the larger one that each auxiliary or adverbial before it makes.</summary>
    private void AddVerbPhrases(int start, int end)
    {
        Add(start, end);
        if (Tag(start - 1) is "VERB" or "AUX" or "ADV")
        {
            AddVerbPhrases(start - 1, end);
        }
        else if (_adverbialStartByEnd.TryGetValue(start, out int adverbialStart))
        {
            AddVerbPhrases(adverbialStart, end);
        }
    }
}
