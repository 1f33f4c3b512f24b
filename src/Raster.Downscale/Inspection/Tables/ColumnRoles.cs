using System.Text.RegularExpressions;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Inputs.Ids;
using Raster.Downscale.Inputs.Tables;

namespace Raster.Downscale.Inspection.Tables;

/// <summary>What part a column is likely to play, by the headings that statistics offices use.</summary>
internal static partial class ColumnRoles
{
    public static bool IsTime(ColumnProfile column) =>
        ColumnNames.IsTime(column.Heading)
        || (column.Cells.TrueForAll(cell => CellKinds.IsDate(cell.Text)) && column.Heading.Length == 0)
        || (!column.IsNumber && column.Cells.TrueForAll(cell => CellKinds.IsYear(cell.Text)));

    /// <summary>Whether it says what is measured, as FAOSTAT's Element does.</summary>
    public static bool IsMeasure(ColumnProfile column) =>
        ColumnNames.IsMeasure(column.Heading)
        || (
            !column.IsNumber
            && (!IsCrop(column) || column.Cells.TrueForAll(cell => cell.Text.Contains(" - ")))
            && 2 * column.Cells.Count(cell => Measures.IsOne(cell.Text)) > column.Cells.Count
        );

    public static bool IsCrop(ColumnProfile column) =>
        CropHeading().IsMatch(Spaced(column)) && !IsTime(column) && !ColumnNames.IsMeasure(column.Heading);

    public static bool IsSeason(ColumnProfile column) => SeasonHeading().IsMatch(Spaced(column));

    /// <summary>Whether its values are other counts of the same thing, such as a survey's and a census's, of which one is wanted.</summary>
    public static bool IsChoice(ColumnProfile column) => ChoiceHeading().IsMatch(Spaced(column));

    public static bool IsLevel(ColumnProfile column) => LevelHeading().IsMatch(Spaced(column));

    public static bool IsCode(ColumnProfile column) => ColumnNames.Code().IsMatch(column.Heading);

    /// <summary>Whether it may hold the ids of zones.</summary>
    public static bool MayBePlace(ColumnProfile column) =>
        column.Cells.Exists(cell => cell.Text.Length > 0)
        && !(IsTime(column) || IsMeasure(column) || IsCrop(column) || IsSeason(column) || IsChoice(column) || IsLevel(column))
        && !ColumnNames.Remark().IsMatch(column.Heading)
        && !FigureUnits.IsUnitHeading(column.Heading)
        && !IndexHeading().IsMatch(column.Heading);

    public static bool HoldsFigures(ColumnProfile column, TextTable table)
    {
        var isLabelColumn = table.Headings.Parts.Length > 1 && column.Index < table.Headings.LabelColumns;
        if (
            !column.IsNumber
            || column.Heading.Length == 0
            || ColumnNames.IsOfGis(column.Heading)
            || isLabelColumn
            || ColumnNames.Remark().IsMatch(column.Heading)
        )
        {
            return false;
        }

        if (table.Headings.Parts.Length > 1 || CellKinds.IsYear(column.Heading) || IsValue(column))
            return true;

        var isPlaceNumber =
            PlaceNames.Rank(column.Heading) > 0
            && !Measures.IsOne(column.Heading)
            && column.HoldsWholeNumbers
            && column.Heading.Length < 20;
        return !(
            IsCode(column)
            || IsTime(column)
            || IsLevel(column)
            || isPlaceNumber
            || ColumnNames.IsDescriptive(column.Heading)
            || IndexHeading().IsMatch(column.Heading)
            || FigureUnits.IsScaleHeading(column.Heading)
        );
    }

    public static bool IsValue(ColumnProfile column) => ValueHeading().IsMatch(column.Heading);

    public static bool IsEast(ColumnProfile column) => EastHeading().IsMatch(column.Heading);

    public static bool IsNorth(ColumnProfile column) => NorthHeading().IsMatch(column.Heading);

    private static string Spaced(ColumnProfile column) => NameIndex.FoldLetters(column.Heading).Replace('_', ' ');

    [GeneratedRegex(@"^(obs_?)?(value|estimate|valor|valeur|wert|amount|observation value)$", RegexOptions.IgnoreCase)]
    private static partial Regex ValueHeading();

    [GeneratedRegex(@"item|crop|commodity|produ(ct|to|it)s?\b|cultur|cultiv|system|fruchtart|species|livestock|animal|land use")]
    private static partial Regex CropHeading();

    [GeneratedRegex(@"season|ciclo|saison|modalidad|^nom(ddr|cader)$")]
    private static partial Regex SeasonHeading();

    [GeneratedRegex(
        @"^(period|reference period desc|program|source|source desc|domain|domain (category|desc|code)|freq|frequency|scenario|dataflow|"
            + @"structure)$"
    )]
    private static partial Regex ChoiceHeading();

    [GeneratedRegex(@"(^| )(level|nivel|level desc)$|^nivel territorial")]
    private static partial Regex LevelHeading();

    [GeneratedRegex(
        @"^(index|Unnamed: \d+|__index_level_\d+__|s[lr]?\.? ?no\.?|no\.?|row|fid|objectid|zip code|watershed_code|week ending)$|^(uom|"
            + @"scalar)_id$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex IndexHeading();

    [GeneratedRegex(@"^(x|lon|long|lng|longitude|east|easting)$", RegexOptions.IgnoreCase)]
    private static partial Regex EastHeading();

    [GeneratedRegex(@"^(y|lat|latitude|north|northing)$", RegexOptions.IgnoreCase)]
    private static partial Regex NorthHeading();
}
