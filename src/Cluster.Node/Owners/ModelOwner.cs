using Cluster.Messages;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Owners;

/// <summary>Owns a model's name. Each push, tuning or learned change is an event here; a job copies the version that it starts with.</summary>
internal sealed class ModelOwner : PersistentEntity
{
    private ModelState _state;

    public ModelOwner(string id)
        : base(id)
    {
        _state = new ModelState(id[Entities.ModelPrefix.Length..], new ModelVersion());
        Command<GetModel>(get => Carry(_state.Decide(get), Snapshot));
        Command<PublishModel>(publish => Carry(_state.Decide(publish), Snapshot));
        Command<RemoveModel>(remove => Carry(_state.Decide(remove), Snapshot));
    }

    protected override void Apply(IMessage change) => _state = _state.Apply(change);

    protected override IMessage Snapshot() => _state.Current;

    protected override void Restore(IMessage snapshot) => _state = _state with { Current = (ModelVersion)snapshot };
}
