using System.Text.RegularExpressions;
using AngleSharp.Dom;
using AngleSharp.Html.Dom;
using AngleSharp.Html.Parser;

namespace Raster.Downscale.Formats.Tables;

/// <summary>Reads a table of a web page, which some offices hand out as an .xls file. Nothing that the page links to is loaded.</summary>
internal static partial class HtmlTable
{
    private const int MostLetters = 100 << 20;
    private const long MostCells = 20_000_000;

    public static bool Starts(string text) => Markup().IsMatch(text);

    public static TextTable Read(InputFile file, TextReader text, TableLayout layout)
    {
        var page = text.ReadToEnd();
        if (page.Length > MostLetters)
            throw TextFile.TooLarge(file, MostLetters);
        if (page.Contains("<Worksheet", StringComparison.Ordinal))
            throw file.Error("is a workbook in Excel 2003's XML. Open it in Excel or LibreOffice, and save it as xlsx.");

        using var document = new HtmlParser().ParseDocument(page);
        var tables = document
            .QuerySelectorAll<IHtmlTableElement>("table")
            .Where(table => table.QuerySelector("table") is null)
            .Select(
                (table, index) => new NamedRows(TextOf(table.Caption) is { Length: > 0 } name ? name : $"{index + 1}", Rows(file, table))
            )
            .Where(table => table.Rows.Exists(CellKinds.HasFigures))
            .ToList();
        if (tables.Count == 0)
            throw file.Error("is a web page with no table of figures. If a download gave it, that may have failed: get a new copy.");
        var chosen = tables.Count == 1 ? tables[0] : tables[layout.Choose(tables, "table")];
        return layout.Arrange(TextTable.NoSeparator, chosen.Rows) with
        {
            Format = "web page",
            StackedNames = tables.Count > 1 ? tables.ConvertAll(table => table.Name) : [],
        };
    }

    /// <summary>As in a workbook, a name that spans several rows stands in each, and a figure only in the first.</summary>
    private static List<TextRow> Rows(InputFile file, IHtmlTableElement table)
    {
        var rows = new List<TextRow>();
        var pool = new CellPool();
        var spans = new Dictionary<int, (int LastRow, string Text)>();
        var cellCount = 0L;
        foreach (var (index, row) in table.Rows.Index())
        {
            var cells = new List<string>();
            void PassSpans()
            {
                while (spans.TryGetValue(cells.Count, out var span) && span.LastRow >= index)
                    cells.Add(span.Text);
            }

            foreach (var cell in row.Cells)
            {
                PassSpans();
                var text = pool.Clean(TextOf(cell), cells.Count);
                for (var part = 0; part < Math.Max(1, cell.ColumnSpan); part++)
                {
                    var isCarried = cells.Count == 0 || !CellKinds.IsFigure(text) || CellKinds.IsYear(text);
                    spans[cells.Count] = (index + cell.RowSpan - 1, isCarried ? text : "");
                    cells.Add(text);
                    text = "";
                }
                if (cellCount + cells.Count > MostCells)
                    throw file.Error($"has a table of more than {Words.Number(MostCells)} cells. Save it as CSV.");
            }
            PassSpans();
            cellCount += cells.Count;
            if (cells.Exists(cell => cell.Length > 0))
                rows.Add(new TextRow(index + 1, [.. cells]));
        }
        return rows;
    }

    /// <summary>A raised number is a footnote's, and would run into the figure before it.</summary>
    private static string TextOf(IElement? element)
    {
        if (element is null)
            return "";
        foreach (var inner in element.ChildElementCount == 0 ? [] : element.QuerySelectorAll("br, sup, script, style").ToList())
        {
            var isPower = inner.TextContent == "2" && inner.PreviousSibling?.TextContent.EndsWith('m') == true;
            var partsNumbers =
                inner.LocalName == "br"
                && CellKinds.IsFigure(inner.PreviousSibling?.TextContent.Trim() ?? "")
                && CellKinds.IsFigure(inner.NextSibling?.TextContent.Trim() ?? "");
            inner.Replace(
                element.Owner!.CreateTextNode(
                    isPower ? "2"
                    : partsNumbers ? "; "
                    : " "
                )
            );
        }
        return Spaces().Replace(element.TextContent, " ").Trim();
    }

    [GeneratedRegex(@"^\s*<(!doctype|!--|\?xml|html|head|body|meta|style|div|table|link|script)", RegexOptions.IgnoreCase)]
    private static partial Regex Markup();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
