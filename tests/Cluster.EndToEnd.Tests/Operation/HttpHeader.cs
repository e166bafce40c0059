namespace Cluster.EndToEnd.Tests.Operation;

/// <summary>A header that an <see cref="HttpCaller"/> sends as it is, valid or not.</summary>
internal sealed record HttpHeader(string Name, string Value)
{
    public static HttpHeader Bearer(string key) => new("Authorization", $"Bearer {key}");
}
