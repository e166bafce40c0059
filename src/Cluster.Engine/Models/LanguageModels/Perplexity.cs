namespace Cluster.Engine.Models.LanguageModels;

/// <summary>How well a model predicts a text. Tokens include sentence ends and unknown words.</summary>
internal sealed record Perplexity(double Value, long Tokens, long Unknown)
{
    public static Perplexity Measure(LanguageModel model, VocabularyBuilder vocabulary, IEnumerable<string[]> sentences)
    {
        double total = 0;
        long tokens = 0;
        long unknown = 0;
        foreach (string[] sentence in sentences)
        {
            uint state = model.Trie.SentenceStart;
            foreach (int word in sentence.Select(word => vocabulary.Find(word)).Append(Vocabulary.SentenceEnd))
            {
                total += model.Trie.Score(ref state, word);
                tokens++;
                unknown += word == Vocabulary.Unknown ? 1 : 0;
            }
        }

        return new Perplexity(Math.Pow(10, -total / tokens), tokens, unknown);
    }
}
