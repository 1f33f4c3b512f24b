using System.Text.RegularExpressions;

namespace Raster.Downscale.Formats.Tables;

/// <summary>What cells and rows look like, for finding a table's shape before any setting is applied.</summary>
internal static partial class CellKinds
{
    private static readonly NumberStyle WithPoint = NumberStyle.Of('.', [], []);
    private static readonly NumberStyle WithComma = NumberStyle.Of(',', [], []);

    /// <summary>A number, or a mark that stands for one.</summary>
    public static bool IsFigure(string cell) => cell.Length > 0 && (WithPoint.Parse(cell) ?? WithComma.Parse(cell)) is not null;

    /// <summary>2019, 2019/20, Y2019 or 2019年.</summary>
    public static bool IsYear(string cell) => Year().IsMatch(cell);

    /// <summary>Whether it is what a row of units has in its first cell.</summary>
    public static bool IsUnitLabel(string cell) => NameIndex.Fold(cell) is "unit" or "units" or "unidade" or "einheit";

    public static bool IsDate(string cell) => Date().IsMatch(cell);

    public static bool HasFigures(TextRow row) => row.Cells.Skip(1).Any(IsFigure);

    /// <summary>Whether it has figures other than years, which a row of headings may have too.</summary>
    public static bool HasData(TextRow row) => row.Cells.Skip(1).Any(cell => IsFigure(cell) && !IsYear(cell));

    public static bool LooksLikeProse(string text) => text.AsSpan().ContainsAny(':', '：') || text[0] is '*' or '#' || text.Length >= 30;

    [GeneratedRegex(@"^([FMC]?Y ?)?(19|20)[0-9]{2}( ?[-/_–] ?((19|20)?[0-9]{2}))?[年년]?$", RegexOptions.IgnoreCase)]
    private static partial Regex Year();

    [GeneratedRegex(@"^(\d{4}-\d\d-\d\d|\d\d[./]\d\d[./]\d{4})")]
    private static partial Regex Date();
}
