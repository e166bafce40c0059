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
        model = model.Apply(model.Decide(new PublishModel { Version = Tuned }).Event!);
        Assert.Equal(new ModelVersion(Tuned) { PushedVersion = Tuned.Origin.BaseVersion }, model.Current);
        Assert.Equal(Decision.Nothing, model.Decide(new PublishModel { Version = Tuned }));
    }

    [Theory]
    [InlineData("pushed meanwhile")]
    [InlineData("")]
    public void TuningNeverReplacesAnotherVersion(string manifest) =>
        Assert.Equal(
            RefusalKind.Conflict,
            new ModelState("m", new() { Manifest = ByteString.CopyFromUtf8(manifest) })
                .Decide(new PublishModel { Version = Tuned })
                .Refusal?.Kind
        );

    [Fact]
    public void PushingTheTunedFolderKeepsTheRecordOfItsTuning() =>
        Assert.Equal(
            Decision.Nothing,
            new ModelState("m", Tuned).Decide(new PublishModel { Version = new() { Manifest = Tuned.Manifest } })
        );

    [Fact]
    public void ARemovedModelIsNotFound() =>
        Assert.Equal(
            RefusalKind.NotFound,
            new ModelState("m", Pushed).Apply(new ModelRemoved()).Decide(new GetModel()).Refusal?.Kind
        );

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
