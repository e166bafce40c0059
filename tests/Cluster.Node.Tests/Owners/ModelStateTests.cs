using Cluster.Messages;
using Cluster.Node.Owners;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Tests.Owners;

public sealed class ModelStateTests
{
    private static readonly ModelVersion Pushed = new() { Manifest = ByteString.CopyFromUtf8("pushed") };

    private static readonly ModelVersion Tuned = new()
    {
        Manifest = ByteString.CopyFromUtf8("tuned"),
        Origin = new() { Job = "j", BaseVersion = ModelState.VersionOf(Pushed.Manifest) },
    };

    [Fact]
    public void TuningReplacesTheVersionThatItStartedFromOnce()
    {
        var model = new ModelState("m", Pushed);
        model = model.Apply(model.Publish(Tuned).Event!);
        Assert.Equal(new ModelVersion(Tuned) { PushedVersion = Tuned.Origin.BaseVersion }, model.Current);
        Assert.Equal(Decision.Nothing, model.Publish(Tuned));
    }

    [Theory]
    [InlineData("pushed meanwhile")]
    [InlineData("")]
    public void TuningNeverReplacesAnotherVersion(string manifest)
    {
        var model = new ModelState("m", new ModelVersion { Manifest = ByteString.CopyFromUtf8(manifest) });
        Assert.Equal(RefusalKind.Conflict, model.Publish(Tuned).Refusal?.Kind);
    }

    [Fact]
    public void PushingTheTunedFolderKeepsTheRecordOfItsTuning()
    {
        var model = new ModelState("m", Tuned);
        Assert.Equal(Decision.Nothing, model.Publish(new ModelVersion { Manifest = Tuned.Manifest }));
    }

    [Fact]
    public void ARemovedModelIsNotFound()
    {
        ModelState model = new ModelState("m", Pushed).Apply(new ModelRemoved());
        Assert.Equal(RefusalKind.NotFound, model.MustExist().Refusal?.Kind);
    }

    [Theory]
    [InlineData("fr-en.v2_b", true)]
    [InlineData("", false)]
    [InlineData("..", false)]
    [InlineData("a/b", false)]
    [InlineData("a\\b", false)]
    [InlineData("a b", false)]
    [InlineData("é", false)]
    public void ANameIsNeverAPath(string name, bool allowed) => Assert.Equal(allowed, Entities.IsModelName(name));
}
