using System.Globalization;

namespace Cluster.Engine.Models.LanguageModels;

/// <summary>Writes n-grams in the ARPA text format.</summary>
internal static class ArpaWriter
{
    public static void Write(TextWriter output, NgramLevel[] levels, VocabularyBuilder vocabulary)
    {
        string[] words = [.. Enumerable.Range(0, vocabulary.Count).Select(id => ArpaWords.Spell(vocabulary, id))];
        output.Write("\\data\\\n");
        for (int n = 0; n < levels.Length; n++)
        {
            output.Write($"ngram {n + 1}={levels[n].Count}\n");
        }

        for (int n = 0; n < levels.Length; n++)
        {
            output.Write($"\n\\{n + 1}-grams:\n");
            for (int i = 0; i < levels[n].Count; i++)
            {
                WriteNumber(output, levels[n].LogProb[i]);
                WriteWords(n, i);
                if (n + 1 < levels.Length)
                {
                    output.Write('\t');
                    WriteNumber(output, levels[n].Backoff[i]);
                }

                output.Write('\n');
            }
        }

        output.Write("\n\\end\\\n");

        void WriteWords(int n, int index)
        {
            if (n > 0)
            {
                WriteWords(n - 1, levels[n].Context[index]);
            }

            output.Write(n > 0 ? ' ' : '\t');
            output.Write(words[levels[n].Word[index]]);
        }
    }

    private static void WriteNumber(TextWriter output, float value)
    {
        Span<char> digits = stackalloc char[32];
        value.TryFormat(digits, out int length, default, CultureInfo.InvariantCulture);
        output.Write(digits[..length]);
    }
}
