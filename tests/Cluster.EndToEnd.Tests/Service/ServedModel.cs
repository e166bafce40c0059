using System.Net.Http.Headers;

namespace Cluster.EndToEnd.Tests.Service;

/// <summary>A test fixture: a node with an API key that serves the toy model, by the name <c>model</c>.</summary>
public sealed class ServedModel : IDisposable
{
    public const string Key = "a-key-for-these-tests";

    private readonly TempFolder _data = new();

    public ServedModel()
    {
        Node = NodeProcess.StartCore(_data.Root, $"--model {Toy.Folder} --api-key {Key} --suggestions");
        Http.BaseAddress = new Uri(Node.Url);
        Http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", Key);
    }

    public ToyModel Toy { get; } = new();

    /// <summary>A client that calls the node with the key.</summary>
    public HttpClient Http { get; } = Loopback.NewHttpClient();

    internal NodeProcess Node { get; }

    public void Dispose()
    {
        Http.Dispose();
        Node.Dispose();
        Toy.Dispose();
        _data.Dispose();
    }

    /// <summary>Runs an <c>mtc</c> command against the node, with the key.</summary>
    internal Outcome Run(CommandLine call) => Node.Run($"{call} --api-key {Key}");
}

/// <summary>These tests share one node, and run one at a time.</summary>
[CollectionDefinition(nameof(ServedModel))]
public sealed class SharingAServedModel : ICollectionFixture<ServedModel>;
