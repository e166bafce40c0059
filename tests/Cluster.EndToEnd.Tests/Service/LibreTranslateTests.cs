using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;

namespace Cluster.EndToEnd.Tests.Service;

[Collection(nameof(ServedModel))]
public sealed class LibreTranslateTests(ServedModel served)
{
    private const string English = "The doctor wants a house.";
    private const string French = "Le médecin veut une maison.";

    [SkippableFact]
    public void ARealClientListsDetectsAndTranslates()
    {
        string client = Path.Combine(Checkout.Root, "tests", "LibreClient");
        Skip.IfNot(
            Directory.Exists(Path.Combine(client, "node_modules")),
            "Needs the client: npm ci --prefix tests/LibreClient."
        );
        var start = Mtc.Describe(
            Programs.Find("node"),
            Path.Combine(client, "call.cjs"),
            served.Node.Url,
            ServedModel.Key
        );
        start.Environment["no_proxy"] = start.Environment["NO_PROXY"] = "127.0.0.1";

        var answers = JsonElement.Parse(Mtc.Finish(start).Succeeded().Output);

        Assert.Equal(
            ["en", "fr"],
            answers[0].EnumerateArray().Select(language => language.GetProperty("code").GetString())
        );
        Assert.Equal("en", answers[1].GetProperty("language").GetString());
        Assert.Equal(French, answers[2].GetProperty("translatedText").GetString());
        Assert.Equal(2, answers[2].GetProperty("alternatives").GetArrayLength());
        Assert.Contains("not supported", answers[3].GetProperty("error").GetString());
    }

    [Fact]
    public async Task ASentenceIsTheSameAloneInABatchAndAmongOthers()
    {
        string[] texts =
        [
            .. File.ReadLines(served.Toy.Source)
                .Take(24)
                .Select(line => line.Replace("a ", "a small ", StringComparison.Ordinal)),
        ];
        string[] piped = Mtc.Pipe(string.Join('\n', texts), "translate", "--model", served.Toy.Folder)
            .Succeeded()
            .Lines;

        JsonElement batch = await PostAsync(
            "translate",
            new
            {
                q = texts,
                source = "auto",
                target = "fr",
            }
        );
        JsonElement[] alone = await Task.WhenAll(
            texts.Select(q =>
                PostAsync(
                    "translate",
                    new
                    {
                        q,
                        source = "EN",
                        target = "fr",
                    }
                )
            )
        );

        Assert.Equal(piped, batch.GetProperty("translatedText").EnumerateArray().Select(text => text.GetString()));
        Assert.Equal(piped, alone.Select(answer => answer.GetProperty("translatedText").GetString()));
    }

    [Fact]
    public async Task HtmlAndFilesKeepTheirMarkup()
    {
        const string Page = "<p>The <b>doctor</b> wants a house.</p>",
            Expected = "<p>Le <b>médecin</b> veut une maison.</p>";
        using var form = new MultipartFormDataContent
        {
            { new StringContent("en"), "source" },
            { new StringContent("fr"), "target" },
            { new StringContent(Page), "file", "../a; b.html" },
        };
        JsonElement uploaded = await (
            await served.Http.PostAsync("translate_file", form)
        ).Content.ReadFromJsonAsync<JsonElement>();

        Assert.Equal(Expected, (
                await PostAsync(
                    "translate",
                    new
                    {
                        q = Page,
                        source = "en",
                        target = "fr",
                        format = "html",
                    }
                )
            ).GetProperty("translatedText").GetString());
        HttpResponseMessage download = await served.Http.GetAsync(
            uploaded.GetProperty("translatedFileUrl").GetString()
        );
        Assert.Equal(Expected, await download.Content.ReadAsStringAsync());
        Assert.Equal(
            ("attachment", "a; b_fr.html"),
            (
                download.Content.Headers.ContentDisposition?.DispositionType,
                download.Content.Headers.ContentDisposition?.FileNameStar
            )
        );
    }

    [Fact]
    public async Task ASuggestionIsUsedAtOnce()
    {
        await PostAsync(
            "suggest",
            new
            {
                q = "Zebras gallop.",
                s = "Les zèbres galopent.",
                source = "en",
                target = "fr",
            }
        );
        Assert.Equal("Les zèbres galopent.", (
                await PostAsync(
                    "translate",
                    new
                    {
                        q = "Zebras gallop.",
                        source = "en",
                        target = "fr",
                    }
                )
            ).GetProperty("translatedText").GetString());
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
        HttpResponseMessage response = await served.Http.PostAsync("translate", content);
        Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
        Assert.Contains(
            cause,
            (await response.Content.ReadFromJsonAsync<JsonElement>()).GetProperty("error").GetString()
        );
    }

    [Theory]
    [InlineData("translate", ServedModel.Key, HttpStatusCode.OK)]
    [InlineData("translate", "", HttpStatusCode.BadRequest)]
    [InlineData("translate", "wrong", HttpStatusCode.Forbidden)]
    [InlineData("detect", "wrong", HttpStatusCode.Forbidden)]
    [InlineData("suggest", "wrong", HttpStatusCode.Forbidden)]
    public async Task TheKeyMayComeInAForm(string route, string key, HttpStatusCode status)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        using var form = new FormUrlEncodedContent([
            new("q", English),
            new("source", "en"),
            new("target", "fr"),
            new("api_key", key),
        ]);
        Assert.Equal(status, (await http.PostAsync($"{served.Node.Url}/{route}", form)).StatusCode);
    }

    private async Task<JsonElement> PostAsync(string route, object body)
    {
        HttpResponseMessage response = await served.Http.PostAsJsonAsync(route, body);
        string text = await response.Content.ReadAsStringAsync();
        Assert.True(response.IsSuccessStatusCode, text);
        return JsonElement.Parse(text);
    }
}
