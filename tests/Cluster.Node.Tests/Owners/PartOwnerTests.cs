using Akka.Actor;
using Cluster.Engine.PartFiles;
using Cluster.Messages;
using Cluster.Node.Owners;

namespace Cluster.Node.Tests.Owners;

public sealed class PartOwnerTests : EntityKit
{
    [Fact]
    public async Task ASliceServerThatFailsIsRestarted()
    {
        var readSlice = new ReadChunk { Name = SliceServer.NamePrefix + "unknown" };
        Entities.Part(Checksum.Of([])).Tell(readSlice, TestActor);
        await ExpectMsgAsync<Refusal>();
        IActorRef sliceServer = LastSender;

        // Akka's default strategy would stop an actor that fails in this way.
        sliceServer.Tell(Kill.Instance);
        sliceServer.Tell(readSlice, TestActor);

        Assert.Equal(RefusalKind.NotFound, (await ExpectMsgAsync<Refusal>()).Kind);
    }
}
