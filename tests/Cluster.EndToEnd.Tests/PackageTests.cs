using System.Diagnostics;

namespace Cluster.EndToEnd.Tests;

/// <summary>Packs what the test run has built, and uses the package from outside the checkout.</summary>
public sealed class PackageTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Fact]
    public void TheInstalledToolTrainsAndTranslates()
    {
        string configuration = new DirectoryInfo(AppContext.BaseDirectory).Parent!.Name;
        Run(
            "dotnet",
            "pack",
            Path.Combine(Checkout.Root, "src", "Cluster.Node"),
            "--no-build",
            "-c",
            configuration,
            "-o",
            "packages",
            "--disable-build-servers"
        );
        Run("dotnet", "tool", "install", "mtc", "--source", "packages", "--tool-path", "tools");
        _folder.Write("en", "The cat.", "A dog.");
        _folder.Write("fr", "Le chat.", "Un chien.");
        Run(
            _folder["tools/mtc"],
            "train",
            "--from",
            "en",
            "--to",
            "fr",
            "--source",
            "en",
            "--target",
            "fr",
            "--model",
            "model"
        );

        // With --output it also needs the cluster's libraries and SQLite's native one.
        Run(_folder["tools/mtc"], "translate", "--model", "model", "--input", "en", "--output", "result");
        Assert.Equal("Le chat.\nUn chien.\n", File.ReadAllText(_folder["result"]));
    }

    public void Dispose() => _folder.Dispose();

    private void Run(string program, params string[] args)
    {
        ProcessStartInfo start = Mtc.Describe(program, args);
        start.WorkingDirectory = _folder.Root;
        Outcome outcome = Mtc.Finish(start);
        Assert.True(outcome.Status == 0, outcome.Output + outcome.Error);
    }
}
