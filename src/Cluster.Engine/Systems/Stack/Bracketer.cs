using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Stack;

/// <summary>
/// Wu and Ng's templates for noun and verb phrases, over universal tags and a few of the Chinese treebanks' own. A wrong
/// bracket rules out the right translation, so a verb phrase is bracketed only where its clause ends, and its end is sure.
/// </summary>
internal sealed class Bracketer
{
    private const string Aspect = "AS";
    private const string FinalParticle = "UH";
    private const string Copula = "VC";

    private readonly Word[] _words;
    private readonly List<Bracket> _found = [];

    // The first word of each adpositional phrase, by the word after its last.
    private readonly Dictionary<int, int> _adverbials = [];

    private Bracketer(Word[] words) => _words = words;

    public static List<Bracket> Find(Word[] words)
    {
        var bracketer = new Bracketer(words);
        for (int at = 0; at < words.Length; )
        {
            int end = bracketer.AddNounPhrase(at);
            if (end > at)
            {
                bracketer.AddGovernor(at, end);
            }
            else if (words[at].Tag is "VERB" or "ADJ" && bracketer.EndsClause(at + 1))
            {
                bracketer.AddVerbPhrase(at, at + 1);
            }

            at = Math.Max(end, at + 1);
        }

        return bracketer._found;
    }

    private string Tag(int at) => (uint)at < _words.Length ? _words[at].Tag : "";

    private string FineTag(int at) => (uint)at < _words.Length ? _words[at].FineTag : "";

    private bool EndsClause(int at) =>
        FineTag(at) is Aspect or FinalParticle
            ? EndsClause(at + 1)
            : Tag(at) == "" || (Tag(at) == "PUNCT" && !EndsOpenQuestion(at));

    /// <summary>A question with no final particle has a question word, which a translation may have to move out of its verb phrase.</summary>
    private bool EndsOpenQuestion(int at) => _words[at].Form is "?" or "？" && FineTag(at - 1) != FinalParticle;

    private void Add(int start, int end)
    {
        if (end - start > 1)
        {
            _found.Add(new Bracket(_words[start].Start, _words[end - 1].End));
        }
    }

    /// <summary>Base phrases joined by a particle such as 的 or 's. Returns its end, which is its start if there is none.</summary>
    private int AddNounPhrase(int start)
    {
        int end = BasePhraseEnd(start);
        Add(start, end);
        while (
            end > start
            && Tag(end) == "PART"
            && FineTag(end) is "DEC" or "DEG" or "POS"
            && BasePhraseEnd(end + 1) is var next
            && next > end + 1
        )
        {
            Add(end + 1, next);
            end = next;

            // After a verb or an adposition, the particle may close a whole relative clause.
            if (Tag(start - 1) is not ("VERB" or "ADP") || Tag(start) == "PRON")
            {
                Add(start, end);
            }
        }

        return end;
    }

    /// <summary>A pronoun, or "(specifier) (number) adjectives and nouns" with a noun last. A unit is tagged as a noun.</summary>
    private int BasePhraseEnd(int start)
    {
        if (Tag(start) == "PRON")
        {
            return start + 1;
        }

        int at = start,
            end = start;
        at += Tag(at) == "DET" ? 1 : 0;
        at += Tag(at) == "NUM" ? 1 : 0;
        for (; Tag(at) is "ADJ" or "NOUN" or "PROPN"; at++)
        {
            end = Tag(at) == "ADJ" ? end : at + 1;
        }

        return end;
    }

    /// <summary>Brackets a noun phrase with the verb or the adpositions that it belongs to.</summary>
    private void AddGovernor(int start, int end)
    {
        int verb = start - (FineTag(start - 1) == Aspect ? 2 : 1);
        if ((Tag(verb) == "VERB" || FineTag(verb) == Copula) && EndsClause(end))
        {
            AddVerbPhrase(verb, end);
        }
        else if (Tag(start - 1) == "ADP" && Tag(end) is "ADP" or "VERB" && !_adverbials.ContainsKey(start))
        {
            end += Tag(end) == "ADP" ? 1 : 0;
            _adverbials[end] = start - 1;
            Add(start - 1, end);
        }
    }

    /// <summary>Each auxiliary or adverbial before a verb phrase makes a larger one.</summary>
    private void AddVerbPhrase(int start, int end)
    {
        for (
            ;
            start >= 0;
            start = Tag(start - 1) is "VERB" or "AUX" or "ADV" ? start - 1 : _adverbials.GetValueOrDefault(start, -1)
        )
        {
            Add(start, end);
        }
    }
}
