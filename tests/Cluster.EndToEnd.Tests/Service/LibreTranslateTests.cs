using System.Diagnostics;
using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;

namespace Cluster.EndToEnd.Tests.Service;

/// <summary>The routes with which a node answers the clients of LibreTranslate.</summary>
[Collection(nameof(ServedModel))]
public sealed class LibreTranslateTests(ServedModel served)
{
    private const string English = "The doctor wants a house.";
    private const string French = "Le médecin veut une maison.";

    /// <summary>The calls themselves are in tests/LibreClient/call.cjs.</summary>
    [SkippableFact]
    public void ARealClientListsDetectsAndTranslates()
    {
        string client = Path.Combine(Checkout.Root, "tests", "LibreClient");
        bool isInstalled = Directory.Exists(Path.Combine(client, "node_modules"));
        Skip.IfNot(isInstalled, "Needs the client: npm ci --prefix tests/LibreClient.");
        string nodeJs = Programs.Find("node");
        ProcessStartInfo start = Programs.Describe($"{nodeJs} {client}/call.cjs {served.Node.Url} {ServedModel.Key}");
        start.Environment["no_proxy"] = "127.0.0.1";
        start.Environment["NO_PROXY"] = "127.0.0.1";

        JsonElement answers = Programs.Run(start).Succeeded().Json();

        Assert.Equal(["en", "fr"], answers.Items("languages").Select(language => language.Text("code")));
        Assert.Equal("en", answers.GetProperty("detected").Text("language"));
        Assert.Equal(French, answers.GetProperty("translated").Text("translatedText"));
        Assert.Equal(2, answers.GetProperty("translated").Items("alternatives").Length);
        Assert.Contains("not supported", answers.GetProperty("unsupported").Text("error"));
    }

    [Fact]
    public async Task ASentenceIsTheSameAloneInABatchAndAmongOthers()
    {
        // The added word makes some of the corpus's sentences new to the model.
        IEnumerable<string> known = File.ReadLines(served.Toy.Source).Take(24);
        string[] texts = [.. known.Select(line => line.Replace("a ", "a small ", StringComparison.Ordinal))];
        string[] piped = Mtc.Pipe(string.Join('\n', texts), $"translate --model {served.Toy.Folder}").Succeeded().Lines;

        var batchRequest = new
        {
            q = texts,
            source = "auto",
            target = "fr",
        };
        JsonElement batch = await PostAsync("translate", batchRequest);
        string?[] atTheSameTime = await Task.WhenAll(texts.Select(text => TranslateAsync(text, source: "EN")));

        Assert.Equal(piped, batch.Items("translatedText").Select(text => text.GetString()));
        Assert.Equal(piped.AsEnumerable(), atTheSameTime);
    }

    [Fact]
    public async Task HtmlAndFilesKeepTheirMarkup()
    {
        const string Page = "<p>The <b>doctor</b> wants a house.</p>";
        const string Translated = "<p>Le <b>médecin</b> veut une maison.</p>";

        var request = new
        {
            q = Page,
            source = "en",
            target = "fr",
            format = "html",
        };
        JsonElement answer = await PostAsync("translate", request);
        Assert.Equal(Translated, answer.Text("translatedText"));

        using HttpResponseMessage download = await TranslateFileAsync("../a; b.html", Page);
        Assert.Equal(Translated, await download.Content.ReadAsStringAsync());

        // The file's name loses its folder, keeps its awkward characters, and gains the language.
        ContentDispositionHeaderValue? disposition = download.Content.Headers.ContentDisposition;
        Assert.Equal("attachment", disposition?.DispositionType);
        Assert.Equal("a; b_fr.html", disposition?.FileNameStar);
    }

    [Fact]
    public async Task ASuggestionIsUsedAtOnce()
    {
        var suggestion = new
        {
            q = "Zebras gallop.",
            s = "Les zèbres galopent.",
            source = "en",
            target = "fr",
        };

        await PostAsync("suggest", suggestion);

        Assert.Equal("Les zèbres galopent.", await TranslateAsync("Zebras gallop."));
    }

    [Theory]
    [InlineData("""{"q": "a", "source": "en", "target": "fr", "alternatives": 10000}""", "alternatives")]
    [InlineData("""{"q": "a", "source": "en", "target": "fr", "alternatives": -1}""", "alternatives")]
    [InlineData("""{"q": "a", "source": "en", "target": "fr", "alternatives": "many"}""", "alternatives")]
    [InlineData("""{"q": "a", "source": "en", "target": "fr", "format": "pdf"}""", "format")]
    [InlineData("""{"q": "a", "source": "en", "target": "de"}""", "not supported")]
    [InlineData("""{"source": "en", "target": "fr"}""", "missing q")]
    [InlineData("""{"q": [1], "source": "en", "target": "fr"}""", "JSON")]
    [InlineData("""{"q": "\ud800", "source": "en", "target": "fr"}""", "JSON")]
    [InlineData("[", "JSON")]
    public async Task ABadRequestGets400WithItsCause(string body, string cause)
    {
        using var content = new StringContent(body, Encoding.UTF8, "application/json");

        using HttpResponseMessage response = await served.Http.PostAsync("translate", content);

        Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
        JsonElement answer = await response.Content.ReadFromJsonAsync<JsonElement>();
        Assert.Contains(cause, answer.Text("error"));
    }

    [Theory]
    [InlineData("translate", ServedModel.Key, HttpStatusCode.OK)]
    [InlineData("translate", "", HttpStatusCode.BadRequest)]
    [InlineData("translate", "wrong", HttpStatusCode.Forbidden)]
    [InlineData("detect", "wrong", HttpStatusCode.Forbidden)]
    [InlineData("suggest", "wrong", HttpStatusCode.Forbidden)]
    public async Task TheKeyMayComeInAForm(string route, string key, HttpStatusCode status)
    {
        using HttpClient withoutKeyHeader = Loopback.NewHttpClient();
        var fields = new Dictionary<string, string>
        {
            ["q"] = English,
            ["source"] = "en",
            ["target"] = "fr",
            ["api_key"] = key,
        };
        using var form = new FormUrlEncodedContent(fields);

        using HttpResponseMessage response = await withoutKeyHeader.PostAsync($"{served.Node.Url}/{route}", form);

        Assert.Equal(status, response.StatusCode);
    }

    private async Task<string?> TranslateAsync(string text, string source = "en")
    {
        var request = new
        {
            q = text,
            source,
            target = "fr",
        };
        JsonElement answer = await PostAsync("translate", request);
        return answer.Text("translatedText");
    }

    /// <summary>Uploads a file, and downloads its translation from the URL that the node answers with.</summary>
    private async Task<HttpResponseMessage> TranslateFileAsync(string name, string content)
    {
        using var form = new MultipartFormDataContent
        {
            { new StringContent("en"), "source" },
            { new StringContent("fr"), "target" },
            { new StringContent(content), "file", name },
        };
        using HttpResponseMessage uploaded = await served.Http.PostAsync("translate_file", form);
        JsonElement answer = await uploaded.Content.ReadFromJsonAsync<JsonElement>();
        return await served.Http.GetAsync(answer.Text("translatedFileUrl"));
    }

    /// <summary>Posts a body as JSON, and expects success.</summary>
    private async Task<JsonElement> PostAsync(string route, object body)
    {
        using HttpResponseMessage response = await served.Http.PostAsJsonAsync(route, body);
        string text = await response.Content.ReadAsStringAsync();
        Assert.True(response.IsSuccessStatusCode, text);
        return JsonElement.Parse(text);
    }
}
