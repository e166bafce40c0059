namespace Cluster.Engine.Learning.Analysis.Perceptrons;

/// <summary>How one stage of an analyser trains its <see cref="AveragedPerceptron"/>.</summary>
/// <param name="Epochs">The number of passes over the training sentences.</param>
/// <param name="Margin">The weights are updated unless the right answer wins by more than this.</param>
/// <param name="WeightsPerWord">The size of the table of weights, for each word of the training sentences.</param>
internal sealed record Hyperparameters(int Epochs, int Margin, int WeightsPerWord);
