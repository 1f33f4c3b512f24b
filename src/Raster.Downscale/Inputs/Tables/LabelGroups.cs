using Raster.Downscale.Formats.Tables;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>Numbers the different values that some labels take together, so that millions of figures are handled as numbers.</summary>
internal sealed class LabelGroups
{
    private readonly int[] _ofRow;
    private readonly int[] _ofColumn;
    private readonly List<int> _firstRows = [];
    private readonly List<int> _firstColumns = [];

    public LabelGroups(Label[] labels, List<TextRow> rows, int[] columns, Func<long, PipelineException> tooMany)
    {
        const long MostGroups = 20_000_000;
        Labels = labels;
        var inRows = Array.FindAll(labels, label => !label.IsInHeadings);
        var inHeadings = Array.FindAll(labels, label => label.IsInHeadings);
        _ofRow = Number(rows.Count, inRows.Length, (row, k) => rows[row][inRows[k].Column], _firstRows);
        _ofColumn = Number(columns.Length, inHeadings.Length, (at, k) => inHeadings[k].Headings![columns[at]], _firstColumns);
        if ((long)_firstRows.Count * _firstColumns.Count is > MostGroups and var count)
            throw tooMany(count);

        Values =
        [
            .. _firstRows.SelectMany(row =>
                _firstColumns.Select(at => Array.ConvertAll(labels, label => label.Of(rows[row], columns[at])))
            ),
        ];
    }

    public Label[] Labels { get; }

    /// <summary>Each group's value of each label.</summary>
    public string[][] Values { get; }

    public int Count => Values.Length;

    /// <summary>The group of a figure. Figures are counted row by row.</summary>
    public int Of(int figure)
    {
        var (row, column) = Math.DivRem(figure, _ofColumn.Length);
        return (_ofRow[row] * _firstColumns.Count) + _ofColumn[column];
    }

    public int FirstFigure(int group)
    {
        var (row, column) = Math.DivRem(group, _firstColumns.Count);
        return (_firstRows[row] * _ofColumn.Length) + _firstColumns[column];
    }

    /// <summary>Label by label, an item's group so far and its next cell give its new group. No text is joined.</summary>
    private static int[] Number(int items, int labels, Func<int, int, string> cellOf, List<int> firsts)
    {
        var groups = new int[items];
        for (var k = 0; k < labels; k++)
        {
            var met = new Dictionary<(int, string), int>();
            for (var item = 0; item < items; item++)
            {
                var pair = (groups[item], cellOf(item, k));
                if (!met.TryGetValue(pair, out groups[item]))
                {
                    groups[item] = met.Count;
                    met.Add(pair, met.Count);
                }
            }
        }
        for (var item = 0; item < items; item++)
        {
            if (groups[item] == firsts.Count)
                firsts.Add(item);
        }
        return groups;
    }
}
