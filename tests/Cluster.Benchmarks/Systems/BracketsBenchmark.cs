using Cluster.Benchmarks.Harness;

namespace Cluster.Benchmarks.Systems;

/// <summary>
/// Nodes and BLEU with automatic brackets and with none, on the test sentences whose search the brackets change.
/// </summary>
internal static class BracketsBenchmark
{
    public static void Run(Bench bench, Corpus corpus, string[] systems)
    {
        string model = SystemsModel.Train(bench, corpus, systems);
        string[] sources = corpus.Lines(bench, "test", corpus.From);
        string[] references = corpus.Lines(bench, "test", corpus.To);
        Table.Header("System", "Sentences", "Brackets", "BLEU", "Nodes a sentence");
        foreach (string system in systems)
        {
            TranslatedLine[] without = TranslatedLine.Translate(
                bench,
                model,
                sources,
                "--system",
                system,
                "--brackets",
                "none"
            );
            TranslatedLine[] with = TranslatedLine.Translate(
                bench,
                model,
                sources,
                "--system",
                system,
                "--brackets",
                "auto"
            );
            int[] changed =
            [
                .. Enumerable.Range(0, sources.Length).Where(line => without[line].Json != with[line].Json),
            ];
            string reference = bench.WriteScratchFile("brackets.reference", changed.Select(line => references[line]));
            WriteRow("none", without);
            WriteRow("auto", with);

            void WriteRow(string brackets, TranslatedLine[] translated)
            {
                string hypothesis = bench.WriteScratchFile(
                    "brackets.hypothesis",
                    changed.Select(line => translated[line].Text)
                );
                double bleu = bench.Bleu(hypothesis, reference, corpus.BleuTokenizer);
                double nodes = changed.Average(line => translated[line].Nodes);
                Table.Row(system, $"{changed.Length}", brackets, $"{bleu:F2}", $"{nodes:N0}");
            }
        }
    }
}
