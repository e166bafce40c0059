using Cluster.Engine.Text;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;
using Cluster.Node.Client;

namespace Cluster.Node.Cli;

/// <summary>
/// The two ways in which <c>mtc translate</c> translates lines. A pipe calls the engine directly, so it starts at once.
/// A job runs on a cluster, which is an embedded one unless the user names another, and it survives being killed.
/// </summary>
internal sealed record LineTranslationRun(ModelLocation Model, TranslationSettings Settings)
{
    /// <summary>Whether a call with this <c>--output</c>, or with none, is to run as a job.</summary>
    public bool IsJob(string? output) => output is not null || Model.Cluster is not null;

    /// <summary>Writes to a file, or with no <paramref name="output"/> to standard output.</summary>
    public void AsJob(LineReader lines, string? output, WorkContext work)
    {
        // Blocking keeps the whole command synchronous, so that a pipe does not pay to start asynchronous machinery.
        ClusterTranslation.RunAsync(Model.Cluster, Model.Name, lines, output, Settings, work).GetAwaiter().GetResult();
    }

    /// <summary>The output is opened only once the model and the settings are known to be good.</summary>
    public void AsPipe(LineReader lines, Func<StreamWriter> openOutput, WorkContext work)
    {
        using Translator translator = Translator.Open(Model.Name);
        Settings.Check(translator.Manifest);
        using StreamWriter output = openOutput();
        var pump = new LinePump(lines, output, (firstLine, batch) => translator.Render(firstLine, batch, Settings));
        pump.Run(work);
    }
}
