using System.Diagnostics;
using System.IO.Compression;

namespace Cluster.EndToEnd.Tests;

/// <summary>Packs what the test run has built, and uses the packages from outside the checkout.</summary>
public sealed class PackageTests : IDisposable
{
    // The sample's nuget.config looks for the library's package in a folder of this name.
    private const string Packages = "artifacts";

    private readonly TempFolder _folder = new();

    [Fact]
    public void TheInstalledToolTrainsAndTranslates()
    {
        Pack("Cluster.Node");
        AssertThePackageHasAReadme();
        Run($"dotnet tool install mtc --source {Packages} --tool-path tools");
        string mtc = _folder["tools/mtc"];
        _folder.Write("en", "The cat.", "A dog.");
        _folder.Write("fr", "Le chat.", "Un chien.");
        Run($"{mtc} train --from en --to fr --source en --target fr --model model");

        // With --output it also needs the cluster's libraries and SQLite's native one.
        Run($"{mtc} translate --model model --input en --output result");
        Assert.Equal("Le chat.\nUn chien.\n", File.ReadAllText(_folder["result"]));
    }

    [Fact]
    public void TheSampleBuildsAgainstThePackedLibraryAndRuns()
    {
        // NuGet trusts a cached package that has the version it wants, so this one gets a version that no cache has.
        Pack("Cluster.Engine", $"-p:PackageVersion=0.0.0-test{Guid.NewGuid():N}");
        AssertThePackageHasAReadme();
        CopyFromCheckout("examples/library");
        CopyFromCheckout("src/Cluster.Node/Demo");

        // The library's own dependencies are read from the cache that built it, so nothing is downloaded.
        CommandLine offline = $"-p:RestoreFallbackFolders={SharedPackageCache()} -p:NuGetAudit=false";
        Run($"dotnet build examples/library -o sample --disable-build-servers {offline}");
        string[] lines = Run("dotnet sample/LibrarySample.dll").Lines;

        Assert.Contains("Trained phrase on 265 pairs.", lines);
        Assert.Contains("Line: Nous avons un petit chien.", lines);
        Assert.Contains("Batch: bleu 100", lines);
        Assert.Contains("Stream: Ma sœur achète un vélo rouge.", lines);
        Assert.Contains("Glossary: Nous avons une petite chienne.", lines);
        Assert.Contains("Memory: Bonne chance !", lines);
        Assert.Contains("Document: <p>Ma sœur achète un vélo <b>rouge</b>.</p>", lines);
        Assert.Contains("Error: This model has no system 'neural'. It has: phrase.", lines);
        Assert.Contains("After change 1: Où est maman ?", lines);
    }

    public void Dispose() => _folder.Dispose();

    private static string SharedPackageCache()
    {
        string home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        return Environment.GetEnvironmentVariable("NUGET_PACKAGES") ?? Path.Combine(home, ".nuget", "packages");
    }

    private void Pack(string project, params string[] moreArguments)
    {
        // The tests run from bin/CONFIGURATION/FRAMEWORK.
        string configuration = new DirectoryInfo(AppContext.BaseDirectory).Parent!.Name;
        string path = Path.Combine(Checkout.Root, "src", project);
        Run($"dotnet pack {path} -o {Packages} --no-build -c {configuration} --disable-build-servers {moreArguments}");
    }

    private void AssertThePackageHasAReadme()
    {
        using ZipArchive package = ZipFile.OpenRead(Assert.Single(Directory.GetFiles(_folder[Packages])));
        Assert.NotNull(package.GetEntry("README.md"));
    }

    /// <summary>Copies the files of one of the checkout's folders to the same place under the scratch folder.</summary>
    private void CopyFromCheckout(string folder)
    {
        Directory.CreateDirectory(_folder[folder]);
        foreach (string file in Directory.GetFiles(Path.Combine(Checkout.Root, folder)))
        {
            File.Copy(file, Path.Combine(_folder[folder], Path.GetFileName(file)));
        }
    }

    private Outcome Run(CommandLine command)
    {
        ProcessStartInfo start = Programs.Describe(command);
        start.WorkingDirectory = _folder.Root;
        Outcome outcome = Programs.Run(start);
        Assert.True(outcome.Status == 0, outcome.Output + outcome.Error);
        return outcome;
    }
}
