using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Inputs.Ids;
using Raster.Downscale.Inputs.Tables;
using Raster.Downscale.Model;

namespace Raster.Downscale.Inspection.Tables;

/// <summary>One way to make an id of a file's columns.</summary>
/// <param name="Labels">The columns.</param>
/// <param name="Ids">The different ids.</param>
/// <param name="OfRow">Each row's, or each column's if the ids stand in the headings.</param>
internal sealed record IdChoice(Label[] Labels, IdSet Ids, int[] OfRow)
{
    public bool AreNumbers => 2 * Ids.Parts.Count(parts => IdForms.IsNumber(parts[^1])) > Ids.Count;

    public bool AreCodes => AreNumbers || ColumnNames.Code().IsMatch(Ids.Headings[^1]);

    public string[] Names => Array.ConvertAll(Labels, label => label.Name);

    public static IdChoice Of(TextTable table, params Label[] labels)
    {
        var isInHeadings = labels[0].IsInHeadings;
        int[] columns = isInHeadings ? [.. Enumerable.Range(0, labels[0].Headings!.Length).Skip(table.Headings.LabelColumns)] : [0];
        var rows = isInHeadings ? table.Rows[..1] : table.Rows;
        var groups = new LabelGroups(labels, rows, columns, _ => table.File.Error("has too many ids to look at."));
        string[][] cells = [.. Enumerable.Range(0, groups.Count).Select(id => isInHeadings ? [] : rows[groups.FirstFigure(id)].Cells)];
        var headings = Array.ConvertAll(labels, label => isInHeadings ? label.Name : table.Header[label.Column]);
        return new IdChoice(
            labels,
            new IdSet(headings, groups.Values, cells) { AttributeHeadings = table.Header.Cells },
            [.. Enumerable.Range(0, rows.Count * columns.Length).Select(groups.Of)]
        );
    }
}
