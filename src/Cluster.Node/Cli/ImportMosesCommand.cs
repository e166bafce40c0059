using System.CommandLine;
using Cluster.Engine.Training.Import;

namespace Cluster.Node.Cli;

/// <summary><c>mtc import moses</c>: makes a model from the files of a phrase-based Moses system.</summary>
internal sealed class ImportMosesCommand : Command
{
    private readonly Argument<string> _ini = new("INI")
    {
        Description = "A moses.ini that names text tables and an ARPA file.",
    };
    private readonly Option<string> _from = ModelOptions.From();
    private readonly Option<string> _to = ModelOptions.To();
    private readonly Option<string> _model = ModelOptions.Destination();
    private readonly Option<string?> _encoding = CommonOptions.Encoding();
    private readonly Option<int> _threads = CommonOptions.Threads();

    public ImportMosesCommand()
        : base("moses", "Import a phrase-based Moses model. It takes and gives tokenised text.")
    {
        Add(_ini);
        this.AddOptions(_from, _to, _model, _encoding, _threads);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        string folder = call.GetRequiredValue(_model);
        long phrasePairs;
        using (var progress = new ProgressDisplay())
        {
            phrasePairs = MosesImporter.Import(
                call.GetRequiredValue(_ini),
                call.GetRequiredValue(_from),
                call.GetRequiredValue(_to),
                folder,
                call.GetValue(_encoding),
                progress.Work(call.GetValue(_threads))
            );
        }

        Terminal.WriteLines($"Model:         {folder}", $"Phrase pairs:  {phrasePairs}");
    }
}
