using Cluster.Messages;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Owners;

/// <summary>
/// The entity that owns a model's name, and knows which version it stands for. Each push, tuning or learned change is
/// an event here, by the rules of <see cref="ModelState"/>. A job copies the version that it starts with, so later
/// changes do not disturb it.
/// </summary>
/// <remarks>
/// When it fails, it recovers all its state from the journal like any <see cref="PersistentEntity"/>. It has no
/// children.
/// </remarks>
internal sealed class ModelOwner : PersistentEntity
{
    private ModelState _state;

    public ModelOwner(string id)
        : base(id)
    {
        _state = new ModelState(id[Entities.ModelPrefix.Length..], new ModelVersion());
        Command<GetModel>(_ => AnswerWithVersion(_state.MustExist()));
        Command<PublishModel>(publish => AnswerWithVersion(_state.Publish(publish.Version)));
        Command<RemoveModel>(_ => AnswerWithVersion(_state.Remove()));
    }

    protected override void Apply(IMessage change) => _state = _state.Apply(change);

    protected override IMessage Snapshot() => _state.Current;

    protected override void Restore(IMessage snapshot) => _state = _state with { Current = (ModelVersion)snapshot };

    private void AnswerWithVersion(Decision decision) => CarryOut(decision, () => _state.Current);
}
