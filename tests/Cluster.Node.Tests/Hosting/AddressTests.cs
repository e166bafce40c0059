using Cluster.Engine;
using Cluster.Node.Networking;
using Cluster.Node.Storage;
using Npgsql;

namespace Cluster.Node.Tests.Hosting;

/// <summary>The addresses that a node is given: those of nodes, and that of its database.</summary>
public sealed class AddressTests
{
    [Theory]
    [InlineData("localhost:4053", "127.0.0.1:4053", true)]
    [InlineData("127.0.0.2:0", "127.0.0.2:0", true)]
    [InlineData("[::1]:9", "[::1]:9", true)]
    [InlineData("2001:db8::1:4053", "[2001:db8::1]:4053", false)]
    [InlineData("0.0.0.0:4053", "0.0.0.0:4053", false)]
    [InlineData("Localhost.invalid:4053", "localhost.invalid:4053", false)]
    [InlineData("a\"b:4053", null, null)]
    [InlineData("localhost", null, null)]
    [InlineData("localhost:65536", null, null)]
    public void AnAddressIsRead(string text, string? read, bool? loopback)
    {
        NodeAddress? address = NodeAddress.TryParse(text);

        Assert.Equal(read, address?.ToString());
        Assert.Equal(loopback, address?.IsLoopback);
    }

    [Fact]
    public void APostgresUrlIsDecoded()
    {
        NpgsqlConnectionStringBuilder read = PostgresDatabase.Parse(
            "postgresql://m%20t:p%40ss;w:rd@localhost:6543/jobs?sslmode=verify-full&application_name=x"
        );

        Assert.Equal("localhost", read.Host);
        Assert.Equal(6543, read.Port);
        Assert.Equal("m t", read.Username);
        Assert.Equal("p@ss;w:rd", read.Password);
        Assert.Equal("jobs", read.Database);
        Assert.Equal(SslMode.VerifyFull, read.SslMode);
        Assert.Equal("x", read.ApplicationName);
        Assert.Equal(5432, PostgresDatabase.Parse("postgres://localhost/jobs").Port);
    }

    [Theory]
    [InlineData("postgres://me:secret@localhost:port/jobs")]
    [InlineData("postgres://me:secret@localhost/jobs?colour=red")]
    [InlineData("mysql://me:secret@localhost/jobs")]
    [InlineData("postgres://me:12/secret@localhost/jobs")]
    [InlineData("Password=secret")]
    public void ABadConnectionIsRefusedWithoutItsPassword(string connection)
    {
        MtcException refusal = Assert.Throws<MtcException>(() => PostgresDatabase.Parse(connection));

        Assert.DoesNotContain("secret", refusal.ToString(), StringComparison.Ordinal);
    }
}
