namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// What a <see cref="TransferRule"/> does with an argument that it leaves for other rules to translate: the argument
/// that had one function in the source gets another in the target. Both are ids in <see cref="TransferSystem.Names"/>.
/// </summary>
internal readonly record struct ArgumentMapping(int From, int To);
