using Cluster.Engine.Library;
using Cluster.Engine.Models;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems;

namespace Cluster.Engine.Tests.Models;

/// <summary>
/// Works on a copy of <c>StoredModels/format-1</c>, which must open and translate in every later release.
/// </summary>
public sealed class ModelFolderTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public ModelFolderTests() =>
        Folders.CopyFiles(Path.Combine(Checkout.Root, "tests", "StoredModels", "format-1"), _folder.Root);

    public static TheoryData<string> Files =>
        [
            PartNames.SourceVocabulary,
            PartNames.TargetVocabulary,
            PartNames.SourceCase,
            PartNames.Phrases,
            PartNames.LanguageModel,
            ModelManifest.FileName,
        ];

    [Fact]
    public void AStoredModelOpensWhole()
    {
        using var model = TranslationModel.Open(_folder.Root);
        Assert.Equal("Mon frère est à la gare.", model.Translate("My brother is at the station."));
        Assert.Equal(File.ReadAllBytes(_folder[ModelManifest.FileName]), ModelManifest.Read(_folder.Root).ToBytes());
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void AMissingShortOrChangedFileIsRefusedByName(string name)
    {
        byte[] bytes = File.ReadAllBytes(_folder[name]);
        var random = new SeededRandom(1);
        for (int trial = 0; trial < 4; trial++)
        {
            byte[] cutShort = bytes[..random.Next(bytes.Length - 1)];
            File.WriteAllBytes(_folder[name], cutShort);
            Assert.Contains(_folder[name], Refusal());
        }

        for (int trial = 0; trial < 36; trial++)
        {
            byte[] changed = [.. bytes];
            changed[random.Next(bytes.Length)] ^= 0x44;
            File.WriteAllBytes(_folder[name], changed);
            Assert.Contains(_folder[name], Refusal());
        }

        File.Delete(_folder[name]);
        Assert.Contains(_folder[name], Refusal());
    }

    [Fact]
    public void ANewerFormatAsksForAnUpgrade()
    {
        byte[] part = File.ReadAllBytes(_folder[PartNames.Phrases]);
        part[PartFormat.VersionOffset] = 99;
        File.WriteAllBytes(_folder[PartNames.Phrases], part);
        WriteManifestWith(SystemCatalog.BuiltIn.DescribeParts(_folder.Root));
        Assert.Contains("format 99, and this mtc reads format 1. Upgrade", Refusal());
        File.WriteAllText(_folder[ModelManifest.FileName], """{"format": 99}""");
        Assert.Contains("format 99, and this mtc reads format 1. Upgrade", Refusal());
    }

    [Fact]
    public void APartCannotLieOutsideTheFolder()
    {
        ModelPart part = ModelManifest.Read(_folder.Root).Parts[0];
        WriteManifestWith([part with { Name = "../other" }]);
        Assert.Contains("a part has a name", Refusal());
    }

    public void Dispose() => _folder.Dispose();

    private void WriteManifestWith(ModelPart[] parts)
    {
        ModelManifest manifest = ModelManifest.Read(_folder.Root) with { Parts = parts };
        manifest.Write(_folder.Root);
    }

    private string Refusal() => Assert.Throws<MtcException>(() => TranslationModel.Open(_folder.Root)).Message;
}
