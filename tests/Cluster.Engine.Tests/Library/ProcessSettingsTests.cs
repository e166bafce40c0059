using System.Globalization;
using Cluster.Engine.Library;

namespace Cluster.Engine.Tests.Library;

/// <summary>
/// A program may change its directory or its default culture while it has a model open. Those belong to the whole
/// process, so no other test runs beside these.
/// </summary>
[Collection(nameof(ProcessSettingsTests))]
[CollectionDefinition(nameof(ProcessSettingsTests), DisableParallelization = true)]
public sealed class ProcessSettingsTests : IDisposable
{
    private readonly string _originalDirectory = Environment.CurrentDirectory;
    private readonly CultureInfo? _originalCulture = CultureInfo.DefaultThreadCurrentCulture;
    private readonly MadeUpModel _trained = new();

    [Fact]
    public void AModelOpenedByARelativePathOutlastsAChangeOfDirectory()
    {
        // A close match in a memory is aligned with the model's lexicon, which is mapped only then.
        const string CloseMatch = "s1 s2 s3 s4 s6";
        var options = new TranslationOptions
        {
            Memory = TranslationMemory.FromPairs([new TranslationPair("s1 s2 s3 s4 s5", "t1 t2 t3 t4 t5")]),
        };
        using TranslationModel openedByFullPath = _trained.Open();
        string expected = openedByFullPath.TranslateLine(CloseMatch, options).Text;

        Environment.CurrentDirectory = Path.GetDirectoryName(_trained.Folder)!;
        using var model = TranslationModel.Open(Path.GetFileName(_trained.Folder));
        Environment.CurrentDirectory = _originalDirectory;

        Assert.Equal(expected, model.TranslateLine(CloseMatch, options).Text);
    }

    [Fact]
    public void AThreadThatHasTranslatedStillFollowsTheDefaultCulture()
    {
        var newDefault = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        using TranslationModel model = _trained.Open();
        CultureInfo? cultureAfterwards = null;
        var thread = new Thread(() =>
        {
            model.Translate("s1");
            CultureInfo.DefaultThreadCurrentCulture = newDefault;
            cultureAfterwards = CultureInfo.CurrentCulture;
        });

        // This way of starting keeps the thread from inheriting a culture from the test's own.
        thread.UnsafeStart();
        thread.Join();

        Assert.Same(newDefault, cultureAfterwards);
    }

    public void Dispose()
    {
        Environment.CurrentDirectory = _originalDirectory;
        CultureInfo.DefaultThreadCurrentCulture = _originalCulture;
        _trained.Dispose();
    }
}
