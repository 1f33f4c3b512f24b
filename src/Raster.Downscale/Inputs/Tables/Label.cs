using Raster.Downscale.Formats.Tables;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>Something that a table says of each figure, such as its zone or crop. It stands in a column, or in the headings.</summary>
/// <param name="Name">As the pipeline writes it.</param>
/// <param name="Column">The column; -1 if it stands in the headings.</param>
/// <param name="Headings">What the headings say of each column; null if it stands in a column.</param>
internal sealed record Label(string Name, int Column, string[]? Headings = null)
{
    public bool IsInHeadings => Headings is not null;

    public string Of(TextRow row, int column) => Headings is null ? row[Column] : Headings[column];

    public bool IsSame(Label other) => Column == other.Column && Headings == other.Headings;

    public SourceLocation LocationIn(TextTable text, TextRow row, int column) =>
        Headings is null ? text.LocationOf(row, Column) : text.LocationOf(text.Header, column);
}
