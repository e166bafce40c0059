namespace Cluster.Engine.Models.LanguageModels;

/// <summary>How well a language model predicts a text.</summary>
/// <param name="Value">The inverse of the geometric mean of the tokens' probabilities. Lower is better.</param>
/// <param name="Tokens">The number of tokens scored, which includes sentence ends and unknown words.</param>
/// <param name="Unknown">How many of them were unknown words.</param>
internal sealed record Perplexity(double Value, long Tokens, long Unknown)
{
    public static Perplexity Measure(LanguageModel model, VocabularyBuilder vocabulary, IEnumerable<string[]> sentences)
    {
        double log10Total = 0;
        long tokens = 0;
        long unknown = 0;
        foreach (string[] sentence in sentences)
        {
            uint state = model.Trie.SentenceStart;
            IEnumerable<int> words = sentence.Select(word => vocabulary.Find(word)).Append(Vocabulary.SentenceEnd);
            foreach (int word in words)
            {
                log10Total += model.Trie.Score(ref state, word);
                tokens++;
                if (word == Vocabulary.Unknown)
                {
                    unknown++;
                }
            }
        }

        return new Perplexity(Math.Pow(10, -log10Total / tokens), tokens, unknown);
    }
}
