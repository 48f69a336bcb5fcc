using System.Xml.Linq;
using Microsoft.Playwright;

namespace Cjmle.Fast.Cli.Tests;

public class ReportTests
{
    private const string Script = "<script>window.ran=1</script>", Image = "<img src=x onerror=window.ran=1>";

    [Fact]
    public async Task In_a_browser_it_needs_nothing_else_keeps_names_as_text_sorts_and_prints()
    {
        string chromium = Tool.Require("chromium", "chromium-browser", "google-chrome", "chrome.exe");
        using Tool tool = Sample.WithData(people: 600, items: 60);
        tool.Edit(rows =>
        {
            rows[0][1] = Script;
            Array.ForEach(rows[1..], row => row[2] = "");
        });
        tool.Folder.Write("labels.csv", $"item,label\n{Script},{Image}\n");
        tool.Run("fit data.csv --factors auto --range 2..3 --folds 2 --labels labels.csv --out out").Succeeded();
        using IPlaywright playwright = await Playwright.CreateAsync();
        await using IBrowser browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        IPage page = await browser.NewPageAsync(new() { Offline = true });
        List<string> requests = [], faults = [];
        page.Request += (_, request) => requests.Add(request.Url);
        page.PageError += (_, error) => faults.Add(error);
        page.Console += (_, message) => faults.Add(message.Text);
        string address = new Uri(tool["out/report.html"]).AbsoluteUri;

        await page.GotoAsync(address);

        Assert.Equal(10, await page.Locator("figure svg").CountAsync());
        Assert.Contains("What to do:", await page.Locator(".warning").First.InnerTextAsync());
        Assert.Equal(
            [Script, Image], (await page.Locator(".sortable tbody tr:first-child td").AllTextContentsAsync()).Take(2));
        Assert.Contains(Script, await page.Locator("#loadings text").AllTextContentsAsync());
        Assert.False(await page.EvaluateAsync<bool>("'ran' in window"));

        double[] intercepts =
        [
            .. new Csv(tool["out/items.csv"]).Numbers("intercept").Where(double.IsFinite)
                .Select(value => Math.Round(value, 2)).Order(),
        ];
        double[] falling = await SortBy(page, "Intercept"), rising = await SortBy(page, "Intercept");
        Assert.Equal(intercepts.Reverse().Append(double.NaN), falling);
        Assert.Equal(intercepts.Append(double.NaN), rising);

        const string TableIsCut =
            "[...document.querySelectorAll('.tall')].some(box => box.scrollHeight > box.clientHeight)";
        Assert.True(await page.EvaluateAsync<bool>(TableIsCut));
        await page.EmulateMediaAsync(new() { Media = Media.Print });
        Assert.False(await page.EvaluateAsync<bool>(TableIsCut));
        Assert.Equal([address], requests);
        Assert.Empty(faults);
    }

    [Fact]
    public void Ten_thousand_items_give_a_small_page_and_well_formed_figures()
    {
        using Tool tool = Sample.WithData(people: 150, items: 10_000, factors: 10);
        tool.Edit(rows => rows[0][1] = Script);

        tool.Run("fit data.csv --factors 10 --rotation varimax --out out").Succeeded();

        Assert.InRange(new FileInfo(tool["out/report.html"]).Length, 100_000, 2_000_000);
        Assert.Contains("of 10,000 items", File.ReadAllText(tool["out/report.html"]));
        string[] figures = Directory.GetFiles(tool["out/figures"]);
        Assert.Equal(8, figures.Length);
        Assert.All(figures, path => Assert.Equal("{http://www.w3.org/2000/svg}svg", XDocument.Load(path).Root!.Name));
    }

    private static async Task<double[]> SortBy(IPage page, string head)
    {
        await page.GetByRole(AriaRole.Button, new() { Name = head }).ClickAsync();
        int column = (await page.Locator(".sortable th").AllTextContentsAsync()).ToList().IndexOf(head);
        return
        [
            .. (await page.Locator($".sortable td:nth-child({column + 1})").AllTextContentsAsync()).Select(Csv.Number),
        ];
    }
}
