using Cluster.Engine.Library;
using Cluster.Engine.Models;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems;

namespace Cluster.Engine.Tests.Models;

/// <summary>Works on a copy of <c>StoredModels/format-1</c>, which must open and translate in every later release.</summary>
public sealed class ModelFolderTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public ModelFolderTests()
    {
        foreach (string file in Directory.GetFiles(Path.Combine(Checkout.Root, "tests", "StoredModels", "format-1")))
        {
            File.Copy(file, _folder[Path.GetFileName(file)]);
        }
    }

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
        for (int trial = 0; trial < 40; trial++)
        {
            byte[] damaged = trial < 4 ? bytes[..random.Next(bytes.Length - 1)] : [.. bytes];
            if (trial >= 4)
            {
                damaged[random.Next(bytes.Length)] ^= 0x44;
            }

            File.WriteAllBytes(_folder[name], damaged);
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
        (ModelManifest.Read(_folder.Root) with { Parts = SystemCatalog.BuiltIn.DescribeParts(_folder.Root) }).Write(
            _folder.Root
        );
        Assert.Contains("format 99, and this mtc reads format 1. Upgrade", Refusal());
        File.WriteAllText(_folder[ModelManifest.FileName], """{"format": 99}""");
        Assert.Contains("format 99, and this mtc reads format 1. Upgrade", Refusal());
    }

    [Fact]
    public void APartCannotLieOutsideTheFolder()
    {
        ModelManifest manifest = ModelManifest.Read(_folder.Root);
        (manifest with { Parts = [manifest.Parts[0] with { Name = "../other" }] }).Write(_folder.Root);
        Assert.Contains("a part has a name", Refusal());
    }

    public void Dispose() => _folder.Dispose();

    private string Refusal() => Assert.Throws<MtcException>(() => TranslationModel.Open(_folder.Root)).Message;
}
