using System.Globalization;

namespace Cluster.Engine.Models.LanguageModels;

/// <summary>Writes a language model in the ARPA text format, which <see cref="ArpaReader"/> describes.</summary>
internal sealed class ArpaWriter
{
    /// <summary>More characters than any float needs.</summary>
    private const int MaxNumberLength = 32;

    private readonly TextWriter _output;
    private readonly NgramLevel[] _levels;
    private readonly string[] _spellings;

    private ArpaWriter(TextWriter output, NgramLevel[] levels, VocabularyBuilder vocabulary)
    {
        _output = output;
        _levels = levels;
        _spellings = [.. Enumerable.Range(0, vocabulary.Count).Select(id => ArpaWords.Spell(vocabulary, id))];
    }

    public static void Write(TextWriter output, NgramLevel[] levels, VocabularyBuilder vocabulary) =>
        new ArpaWriter(output, levels, vocabulary).Write();

    private void Write()
    {
        _output.Write("\\data\\\n");
        for (int order = 1; order <= _levels.Length; order++)
        {
            _output.Write($"ngram {order}={_levels[order - 1].Count}\n");
        }

        for (int order = 1; order <= _levels.Length; order++)
        {
            WriteSection(order);
        }

        _output.Write("\n\\end\\\n");
    }

    private void WriteSection(int order)
    {
        NgramLevel level = _levels[order - 1];
        bool hasBackoffs = order < _levels.Length;
        _output.Write($"\n\\{order}-grams:\n");
        for (int ngram = 0; ngram < level.Count; ngram++)
        {
            WriteNumber(level.LogProb[ngram]);
            _output.Write('\t');
            WriteWords(order, ngram);
            if (hasBackoffs)
            {
                _output.Write('\t');
                WriteNumber(level.Backoff[ngram]);
            }

            _output.Write('\n');
        }
    }

    private void WriteWords(int order, int ngram)
    {
        NgramLevel level = _levels[order - 1];
        if (order > 1)
        {
            WriteWords(order - 1, level.Context[ngram]);
            _output.Write(' ');
        }

        _output.Write(_spellings[level.Word[ngram]]);
    }

    private void WriteNumber(float value)
    {
        Span<char> digits = stackalloc char[MaxNumberLength];
        value.TryFormat(digits, out int length, format: default, CultureInfo.InvariantCulture);
        _output.Write(digits[..length]);
    }
}
