using System.Net.Http.Headers;
using Cluster.EndToEnd.Tests.Nodes;

namespace Cluster.EndToEnd.Tests.Service;

/// <summary>A node with a key that serves the toy model, by the name "model".</summary>
public sealed class ServedModel : IDisposable
{
    public const string Key = "a-key-for-these-tests";

    private readonly TempFolder _data = new();

    public ServedModel()
    {
        Node = NodeProcess.Core(_data.Root, "--model", Toy.Folder, "--api-key", Key, "--suggestions");
        Http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(Node.Url) };
        Http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", Key);
    }

    public ToyModel Toy { get; } = new();

    public HttpClient Http { get; }

    internal NodeProcess Node { get; }

    public void Dispose()
    {
        Http.Dispose();
        Node.Dispose();
        Toy.Dispose();
        _data.Dispose();
    }
}

[CollectionDefinition(nameof(ServedModel))]
public sealed class SharingAServedModel : ICollectionFixture<ServedModel>;
