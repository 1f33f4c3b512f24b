using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Inputs.Tables;

namespace Raster.Downscale.Inspection.Tables;

/// <summary>A table's column with each of its distinct cells, and how often that occurs.</summary>
internal sealed class ColumnProfile
{
    private static readonly NumberStyle WithPoint = NumberStyle.Of('.', [], []);
    private static readonly NumberStyle WithComma = NumberStyle.Of(',', [], []);

    public ColumnProfile(TextTable table, int index)
    {
        Heading = table.Header[index];
        Name = ColumnNames.NameOf(index, table);
        Index = index;
        var counts = table.Rows.CountBy(row => (Text: row[index], IsTyped: row.IsTyped(index)));
        Cells = [.. counts.Select(count => (count.Key.Text, count.Key.IsTyped, count.Value))];
        IsNumber = HoldsNumbers();
    }

    public string Heading { get; }

    /// <summary>What a pipeline calls it.</summary>
    public string Name { get; }

    public int Index { get; }

    public List<(string Text, bool IsTyped, int Count)> Cells { get; }

    /// <summary>Whether most of its known cells are numbers, or it holds only marks for unknowns, such as NA.</summary>
    public bool IsNumber { get; }

    public bool HoldsWholeNumbers => Cells.TrueForAll(cell => cell.Text.All(char.IsAsciiDigit));

    private bool HoldsNumbers()
    {
        var known = Cells.FindAll(cell => WithPoint.Parse(cell.Text) is not double.NaN);
        if (known.Count == 0)
            return Cells.Exists(cell => cell.Text.Length > 0);

        var numbers = known.Where(cell => (WithPoint.Parse(cell.Text) ?? WithComma.Parse(cell.Text)) is not null).Sum(cell => cell.Count);
        var words = known.Sum(cell => cell.Count) - numbers;
        return numbers > words;
    }
}
