using PuppeteerSharp;

namespace Cluster.EndToEnd.Tests.Service;

/// <summary>
/// Uses a node's web page in Chromium, as one visit. The variable <c>SCREENSHOTS</c> names a folder in which to keep
/// pictures of it.
/// </summary>
[Collection(nameof(ServedModel))]
public sealed class PageTests(ServedModel served) : IDisposable
{
    // This only turns a hang into a failure, so it is far longer than any step should take.
    private const int TimeoutMilliseconds = 120_000;
    private const int PhoneWidth = 360;

    private readonly TempFolder _folder = new();

    [SkippableFact]
    public async Task AUserTranslatesTeachesAndDownloadsByKeyboard()
    {
        await using IBrowser browser = await LaunchChromiumAsync();
        IPage page = await browser.NewPageAsync();
        page.DefaultTimeout = TimeoutMilliseconds;
        List<string> problems = CollectErrorsAndOutsideRequests(page);

        await SignInAsync(page);
        await TranslateAndAddATermAsync(page);
        await CorrectATranslationAsync(page);
        await TranslateAFileAsync(page);
        await SeeTheChartOfATuningAsync(page);
        await SeeHowATranslationWasMadeAsync(page);
        await TakePicturesAndFitAPhoneAsync(page);

        Assert.Empty(problems);
    }

    public void Dispose() => _folder.Dispose();

    private static Task<IBrowser> LaunchChromiumAsync()
    {
        // The browser can reach nothing but this machine.
        List<string> arguments = ["--no-proxy-server", "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\""];
        if (Environment.IsPrivilegedProcess)
        {
            // Chromium does not start as root with its sandbox.
            arguments.Add("--no-sandbox");
        }

        var options = new LaunchOptions
        {
            ExecutablePath = Programs.Find("chromium"),
            Args = [.. arguments],
            Timeout = TimeoutMilliseconds,
            DefaultViewport = new ViewPortOptions { Width = 1100, Height = 860 },
        };
        return Puppeteer.LaunchAsync(options);
    }

    /// <summary>Types over the text of the field with this id, and then presses the keys.</summary>
    private static async Task TypeAsync(IPage page, string id, string text, params string[] keys)
    {
        await page.EvaluateFunctionAsync("id => document.getElementById(id).select()", id);
        await page.TypeAsync($"#{id}", text);
        foreach (string key in keys)
        {
            await page.Keyboard.PressAsync(key);
        }
    }

    /// <summary>Waits until the element with this id contains the text.</summary>
    private static async Task WaitForTextAsync(IPage page, string id, string text)
    {
        const string ContainsText = "(id, text) => document.getElementById(id).textContent.includes(text)";
        await page.WaitForFunctionAsync(ContainsText, new WaitForFunctionOptions { PollingInterval = 50 }, id, text);
    }

    private static async Task TranslateAndAddATermAsync(IPage page)
    {
        // The model does not know "lighthouse", and the markup must stay text.
        await TypeAsync(page, "source", "<img src=x> The lighthouse is here.");
        await WaitForTextAsync(page, "target", "lighthouse est ici.");
        Assert.Null(await page.QuerySelectorAsync("main img"));

        await TypeAsync(page, "term", "lighthouse");
        await TypeAsync(page, "term-target", "phare", "Enter");
        await WaitForTextAsync(page, "target", "phare est ici.");
    }

    private static async Task CorrectATranslationAsync(IPage page)
    {
        await TypeAsync(page, "source", "Gulls sing.");
        await WaitForTextAsync(page, "target", "sing.");

        await TypeAsync(page, "correction", "Les goélands chantent.", "Tab", "Enter");
        await WaitForTextAsync(page, "target", "Les goélands chantent.");
    }

    private static async Task SeeHowATranslationWasMadeAsync(IPage page)
    {
        await TypeAsync(page, "source", "My mother wants a blue car.");
        await WaitForTextAsync(page, "target", "Ma mère veut une voiture bleue.");

        // Pointing at "blue", the fifth word, marks its translation in the row of words below.
        IElementHandle[] words = await page.QuerySelectorAllAsync("#alignment .words > *");
        await words[4].HoverAsync();
        const string Marked = "[...document.querySelectorAll('.words + .words .linked')].map(word => word.textContent)";
        Assert.Equal(["bleue."], await page.EvaluateExpressionAsync<string[]>(Marked));

        Assert.NotNull(await page.QuerySelectorAsync("#alternatives button"));
        Assert.NotNull(await page.QuerySelectorAsync("#derivation .step"));
    }

    /// <summary>Returns a list that gains each script error, and each request to anywhere but the node.</summary>
    private List<string> CollectErrorsAndOutsideRequests(IPage page)
    {
        List<string> problems = [];
        page.PageError += (_, error) => problems.Add(error.Message);
        page.Request += (_, sent) =>
        {
            string url = sent.Request.Url;
            bool goesToNode = url.StartsWith(served.Node.Url, StringComparison.Ordinal);
            bool isInline = url.StartsWith("data:", StringComparison.Ordinal);
            if (!goesToNode && !isInline)
            {
                problems.Add(url);
            }
        };
        return problems;
    }

    private async Task SignInAsync(IPage page)
    {
        await page.GoToAsync(served.Node.Url);
        await page.WaitForSelectorAsync("#key-form:not([hidden])");
        await TypeAsync(page, "key", ServedModel.Key, "Enter");
        await WaitForTextAsync(page, "nodes", served.Node.Address);
    }

    private async Task TranslateAFileAsync(IPage page)
    {
        IElementHandle chooser = await page.QuerySelectorAsync("#file");
        await chooser.UploadFileAsync(_folder.Write("notes.md", "# The doctor is here."));
        await WaitForTextAsync(page, "download", "notes_fr.md");
    }

    private async Task SeeTheChartOfATuningAsync(IPage page)
    {
        // The model is tuned under a second name, which leaves the one that other tests use alone.
        served.Run($"model push {served.Toy.Folder} --name tuned").Succeeded();
        served.Run($"tune --model tuned --source {served.Toy.Source} --reference {served.Toy.Target}").Succeeded();

        await page.WaitForSelectorAsync("#tuning:not([hidden]) polyline");
    }

    private async Task TakePicturesAndFitAPhoneAsync(IPage page)
    {
        string pictures = Environment.GetEnvironmentVariable("SCREENSHOTS") ?? _folder.Root;
        await page.ScreenshotAsync(Path.Combine(pictures, "page.png"), new ScreenshotOptions { FullPage = true });

        await page.SetViewportAsync(new ViewPortOptions { Width = PhoneWidth, Height = 740 });
        await page.ScreenshotAsync(Path.Combine(pictures, "phone.png"), new ScreenshotOptions { FullPage = true });
        int pageWidth = await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth");
        Assert.InRange(pageWidth, 0, PhoneWidth);
    }
}
