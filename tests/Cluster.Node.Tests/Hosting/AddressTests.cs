using Cluster.Engine;
using Cluster.Node.Hosting;
using Cluster.Node.Storage;
using Npgsql;

namespace Cluster.Node.Tests.Hosting;

public sealed class AddressTests
{
    [Theory]
    [InlineData("localhost:4053", "127.0.0.1:4053")]
    [InlineData("127.0.0.2:0", "127.0.0.2:0")]
    [InlineData("[::1]:9", "[::1]:9")]
    [InlineData("0.0.0.0:4053", null)]
    [InlineData("192.0.2.1:4053", null)]
    [InlineData("node.invalid:4053", null)]
    [InlineData("localhost", null)]
    [InlineData("localhost:65536", null)]
    public void OnlyLoopbackAddressesAreRead(string text, string? read) => Assert.Equal(read, NodeAddress.TryParse(text)?.ToString());

    [Fact]
    public void APostgresUrlIsDecoded()
    {
        NpgsqlConnectionStringBuilder read = PostgresDatabase.Parse("postgresql://m%20t:p%40ss;w:rd@localhost:6543/jobs?sslmode=verify-full&application_name=x");
        Assert.Equal(
            ("localhost", 6543, "m t", "p@ss;w:rd", "jobs", SslMode.VerifyFull, "x"),
            (read.Host, read.Port, read.Username, read.Password, read.Database, read.SslMode, read.ApplicationName));
        Assert.Equal(5432, PostgresDatabase.Parse("postgres://localhost/jobs").Port);
    }

    [Theory]
    [InlineData("postgres://me:secret@localhost:port/jobs")]
    [InlineData("postgres://me:secret@localhost/jobs?colour=red")]
    [InlineData("mysql://me:secret@localhost/jobs")]
    [InlineData("Password=secret")]
    public void ABadConnectionIsRefusedWithoutItsPassword(string connection) =>
        Assert.DoesNotContain("secret", Assert.Throws<MtcException>(() => PostgresDatabase.Parse(connection)).ToString(), StringComparison.Ordinal);
}
