using PuppeteerSharp;

namespace Cluster.EndToEnd.Tests.Service;

/// <summary>Uses the page in Chromium. The variable <c>SCREENSHOTS</c> names a folder for pictures of it.</summary>
[Collection(nameof(ServedModel))]
public sealed class PageTests(ServedModel served)
{
    [SkippableFact]
    public async Task AUserTranslatesTeachesAndDownloadsByKeyboard()
    {
        using var folder = new TempFolder();

        // Chromium does not start as root with its sandbox.
        string[] options =
        [
            "--no-proxy-server",
            "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\"",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
        ];
        await using IBrowser browser = await Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                ExecutablePath = Programs.Find("chromium"),
                Args = options,
                Timeout = 120_000,
                DefaultViewport = new() { Width = 1100, Height = 860 },
            }
        );
        IPage page = await browser.NewPageAsync();
        page.DefaultTimeout = 120_000;
        List<string> problems = [];
        page.PageError += (_, error) => problems.Add(error.Message);
        page.Request += (_, sent) =>
            problems.AddRange(
                sent.Request.Url.StartsWith(served.Node.Url, StringComparison.Ordinal)
                || sent.Request.Url.StartsWith("data:", StringComparison.Ordinal)
                    ? []
                    : [sent.Request.Url]
            );
        Task Shows(string id, string text) =>
            page.WaitForFunctionAsync(
                "(id, text) => document.getElementById(id).textContent.includes(text)",
                new WaitForFunctionOptions { PollingInterval = 50 },
                id,
                text
            );
        async Task Type(string id, string text, params string[] keys)
        {
            await page.EvaluateFunctionAsync("id => document.getElementById(id).select()", id);
            await page.TypeAsync($"#{id}", text);
            foreach (string key in keys)
            {
                await page.Keyboard.PressAsync(key);
            }
        }

        await page.GoToAsync(served.Node.Url);
        await page.WaitForSelectorAsync("#key-form:not([hidden])");
        await Type("key", ServedModel.Key, "Enter");
        await Shows("nodes", served.Node.Address);

        await Type("source", "<img src=x> The lighthouse is here.");
        await Shows("target", "lighthouse est ici.");
        Assert.Null(await page.QuerySelectorAsync("main img"));
        await Type("term", "lighthouse");
        await Type("term-target", "phare", "Enter");
        await Shows("target", "phare est ici.");

        await Type("source", "Gulls sing.");
        await Shows("target", "sing.");
        await Type("correction", "Les goélands chantent.", "Tab", "Enter");
        await Shows("target", "Les goélands chantent.");

        await (await page.QuerySelectorAsync("#file")).UploadFileAsync(
            folder.Write("notes.md", "# The doctor is here.")
        );
        await Shows("download", "notes_fr.md");

        Mtc.Run(
                "tune",
                "--cluster",
                served.Node.Url,
                "--api-key",
                ServedModel.Key,
                "--model",
                Copy(),
                "--source",
                served.Toy.Source,
                "--reference",
                served.Toy.Target
            )
            .Succeeded();
        await page.WaitForSelectorAsync("#tuning:not([hidden]) polyline");

        await Type("source", "My mother wants a blue car.");
        await Shows("target", "Ma mère veut une voiture bleue.");
        await (await page.QuerySelectorAllAsync("#alignment .words > *"))[4].HoverAsync();
        Assert.Equal(
            ["bleue."],
            await page.EvaluateExpressionAsync<string[]>(
                "[...document.querySelectorAll('.words + .words .linked')].map(word => word.textContent)"
            )
        );
        Assert.NotNull(await page.QuerySelectorAsync("#alternatives button"));
        Assert.NotNull(await page.QuerySelectorAsync("#derivation .step"));

        string pictures = Environment.GetEnvironmentVariable("SCREENSHOTS") ?? folder.Root;
        await page.ScreenshotAsync(Path.Combine(pictures, "page.png"), new ScreenshotOptions { FullPage = true });
        await page.SetViewportAsync(new ViewPortOptions { Width = 360, Height = 740 });
        await page.ScreenshotAsync(Path.Combine(pictures, "phone.png"), new ScreenshotOptions { FullPage = true });
        Assert.InRange(await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"), 0, 360);
        Assert.Empty(problems);
    }

    /// <summary>A second name for the model, so that tuning leaves the one that other tests use alone.</summary>
    private string Copy()
    {
        served
            .Node.Run("model", "push", served.Toy.Folder, "--name", "tuned", "--api-key", ServedModel.Key)
            .Succeeded();
        return "tuned";
    }
}
