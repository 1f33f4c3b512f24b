using Raster.Downscale.Formats.Tables;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>The cells of figures that a table's filters keep, counted row by row, with the numbers that the file has in them.</summary>
internal sealed record Figures(TextTable Text, List<TextRow> Rows, int[] Columns, double[] Numbers)
{
    public int Count => Numbers.Length;

    public TextRow RowOf(int figure) => Rows[figure / Columns.Length];

    public int ColumnOf(int figure) => Columns[figure % Columns.Length];

    public SourceLocation LocationOf(int figure) => Text.LocationOf(RowOf(figure), ColumnOf(figure));

    public SourceLocation LocationOf(int figure, Label label) => label.LocationIn(Text, RowOf(figure), ColumnOf(figure));
}

/// <summary>A figure on its way into a table.</summary>
/// <param name="Index">Which of the <see cref="Figures"/> it is, or was made from.</param>
/// <param name="Zone">Its zone.</param>
/// <param name="Key">Its group of key values, and of those that are summed or averaged over.</param>
/// <param name="Value">In the table's unit.</param>
internal readonly record struct Figure(int Index, int Zone, int Key, double Value);
