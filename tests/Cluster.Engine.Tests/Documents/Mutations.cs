namespace Cluster.Engine.Tests.Documents;

/// <summary>
/// Damages a file at random in many ways, to show that its reader never fails with an internal error.
/// </summary>
internal static class Mutations
{
    private const int Seeds = 400;
    private const int MaxEdits = 3;
    private const int MaxDeletedBytes = 11;
    private const int MaxRepeatedBytes = 29;

    /// <summary>Checks that a reader either accepts each damaged copy, or refuses it by the file's name.</summary>
    public static void Check(string name, byte[] original, Action<byte[]> read)
    {
        for (int seed = 0; seed < Seeds; seed++)
        {
            var random = new Random(seed);
            byte[] bytes = original;
            int edits = random.Next(1, MaxEdits + 1);
            for (int edit = 0; edit < edits && bytes.Length > 0; edit++)
            {
                bytes = Damage(bytes, random);
            }

            Exception? error = Record.Exception(() => read(bytes));
            bool isRefusedByName = error is MtcException && error.Message.Contains(name, StringComparison.Ordinal);
            Assert.True(error is null || isRefusedByName, $"Seed {seed}: {error}");
        }
    }

    private static byte[] Damage(byte[] bytes, Random random)
    {
        int at = random.Next(bytes.Length);
        int elsewhere = random.Next(bytes.Length);
        byte[] before = bytes[..at];
        return random.Next(8) switch
        {
            // The file is cut short.
            0 => before,

            // A byte is replaced by any other.
            1 => [.. before, (byte)random.Next(256), .. bytes[(at + 1)..]],

            // Some bytes are deleted.
            2 or 3 => [.. before, .. bytes.Skip(at + random.Next(1, MaxDeletedBytes + 1))],

            // A byte is replaced by one of the file's own, which is likelier to be part of its syntax.
            4 or 5 => [.. before, bytes[elsewhere], .. bytes[(at + 1)..]],

            // Some bytes from elsewhere are repeated here.
            _ => [.. before, .. bytes.Skip(elsewhere).Take(random.Next(MaxRepeatedBytes + 1)), .. bytes[at..]],
        };
    }
}
