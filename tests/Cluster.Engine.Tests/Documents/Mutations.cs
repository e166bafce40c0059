namespace Cluster.Engine.Tests.Documents;

/// <summary>Seeded damage to a file.</summary>
internal static class Mutations
{
    /// <summary>A reader may accept a mutation, or refuse it by the file's name.</summary>
    public static void Check(string name, byte[] original, Action<byte[]> read)
    {
        for (int seed = 0; seed < 400; seed++)
        {
            var random = new Random(seed);
            byte[] bytes = original;
            for (int edits = random.Next(1, 4); edits > 0 && bytes.Length > 0; edits--)
            {
                (int at, int other) = (random.Next(bytes.Length), random.Next(bytes.Length));
                bytes = random.Next(8) switch
                {
                    0 => bytes[..at],
                    1 => [.. bytes[..at], (byte)random.Next(256), .. bytes[(at + 1)..]],
                    2 or 3 => [.. bytes[..at], .. bytes.Skip(at + random.Next(1, 12))],
                    4 or 5 => [.. bytes[..at], bytes[other], .. bytes[(at + 1)..]],
                    _ => [.. bytes[..at], .. bytes.Skip(other).Take(random.Next(30)), .. bytes[at..]],
                };
            }

            Exception? error = Record.Exception(() => read(bytes));
            Assert.True(
                error is null || (error is MtcException && error.Message.Contains(name, StringComparison.Ordinal)),
                $"Seed {seed}: {error}"
            );
        }
    }
}
