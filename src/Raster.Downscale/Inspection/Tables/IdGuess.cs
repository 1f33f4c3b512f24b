using System.Text.RegularExpressions;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Inputs.Ids;
using Raster.Downscale.Inputs.Tables;

namespace Raster.Downscale.Inspection.Tables;

/// <summary>Guesses a table's id from the table alone: the finest kind of place in it, by its code if it has one.</summary>
internal static partial class IdGuess
{
    public static Label[] Of(TextTable table, List<ColumnProfile> columns, List<ColumnProfile> figures, TableGuess guess)
    {
        var rows = new HeadingRows(table);
        var labels = Enumerable.Range(0, table.Headings.Parts.Length).Select(table.Headings.LabelOf);
        if (labels.FirstOrDefault(label => PlaceNames.Rank(label) > 0 || GeneralPlace().IsMatch(label)) is { } across)
            return [rows.Labelled(new Text(across, default))!];

        var candidates = columns.Except(figures).Where(ColumnRoles.MayBePlace).Where(column => !IsRowNumber(column, table)).ToList();
        var places = candidates.FindAll(IsPlace);
        if (places.Count == 0 && candidates.Count == 0 && figures is [{ Index: 0, HoldsWholeNumbers: true } first, _, ..])
            candidates.Add(first);
        var id = (places.Count > 0 ? places : candidates).MaxBy(column => (Fineness(column, places), Preference(column), -column.Index));
        if (id is null)
        {
            guess.Doubts.Add(
                "no column seems to name zones. If they stand across the top, give the zones' file too, and that is found out."
            );
            return [];
        }
        if (places.Count == 0 && id.Heading.Length > 0)
            guess.Doubts.Add($"'{id.Name}' was taken for the zones' ids, but its heading does not show that. Give the zones' file too.");

        if (id.Heading.Length == 0 && !id.Cells.Exists(cell => cell.Text.Any(char.IsAsciiDigit)))
            guess.Doubts.Add("whether the rows are zones, or the headings. The rows were taken; give the zones' file too.");

        // County 015 is in every state, so it needs its state.
        int Distinct(params ColumnProfile[] some) =>
            table
                .Rows.Where(row => row[id.Index].Length > 0)
                .DistinctBy(row => string.Join('\0', some.Select(column => row[column.Index])))
                .Count();
        var parents = places.Where(column => PlaceNames.Rank(column.Heading) is > 0 and var rank && rank < PlaceNames.Rank(id.Heading));
        var isLocal = LocalCode().IsMatch(id.Heading);
        var needed = parents.Where(parent => Distinct(parent, id) > Distinct(id) || (isLocal && ColumnRoles.IsCode(parent)));
        var parent = needed.MaxBy(column => (PlaceNames.Rank(column.Heading), ColumnRoles.IsCode(column) == ColumnRoles.IsCode(id)));
        return [.. new[] { parent, id }.OfType<ColumnProfile>().Select(column => new Label(column.Name, column.Index))];
    }

    /// <summary>Why a table is likely to have rows for which one level of zones has no polygon; null if there is no sign of that.</summary>
    public static string? WhyUnmatched(TextTable table, List<ColumnProfile> columns, Label[] id)
    {
        if (id.Length == 0)
            return null;
        var values = (id[^1].Headings?.Skip(table.Headings.LabelColumns) ?? table.Rows.Select(row => row[id[^1].Column]))
            .Distinct()
            .ToList();
        if (values.Contains(""))
            return "some rows have no id";
        if (columns.Exists(column => ColumnRoles.IsLevel(column) && column.Cells.Count > 1))
            return "it has several levels";
        if (values.Find(value => TotalNames.NamesTotal(value) || Aggregate().IsMatch(value)) is { } sum)
            return $"'{sum}' seems to be a sum";

        var areCodes = values.TrueForAll(value => value.Length <= 12 && !value.Any(char.IsLower) && !value.Contains(' '));
        var areNested = values.Exists(value =>
            values.Count(other => other.Length > value.Length + 1 && other.StartsWith(value, StringComparison.Ordinal)) > 2
        );
        var qualified = values.Count(value => IdForms.Unqualified(value) is not null);
        if (
            (areCodes && areNested && !values.TrueForAll(value => IdForms.IsNumber(value) && value[0] != '0'))
            || (2 * qualified > values.Count && qualified < values.Count)
        )
        {
            return "it has several levels";
        }

        return values.Count > 30 && CountryList.In(IdSet(id, values)) is not null ? "few files of borders have every country" : null;

        static Model.IdSet IdSet(Label[] id, List<string> values) => Model.IdSet.Of([.. values]) with { Headings = [id[^1].Name] };
    }

    private static bool IsPlace(ColumnProfile column) => PlaceNames.Rank(column.Heading) > 0 || GeneralPlace().IsMatch(column.Heading);

    private static bool IsRowNumber(ColumnProfile column, TextTable table) =>
        column.Heading.Length == 0
        && column.HoldsWholeNumbers
        && column.Cells.Count == table.Rows.Count
        && table.Rows[0][column.Index] is "0" or "1";

    /// <summary>A code has as many values as the names beside it, give or take those that are missing or shared.</summary>
    private static (int Rank, int Count) Fineness(ColumnProfile column, List<ColumnProfile> places)
    {
        var ranked = places.Where(own => PlaceNames.Rank(own.Heading) > 0).ToList();
        var rank = PlaceNames.Rank(column.Heading);
        if (rank == 0 && ranked.Count > 0 && column.Cells.Count >= 0.9 * ranked.Max(own => own.Cells.Count))
            rank = ranked.Max(own => PlaceNames.Rank(own.Heading));
        if (column.Heading.StartsWith("Ag District", StringComparison.OrdinalIgnoreCase))
            rank = places.Exists(own => own.Heading.StartsWith("County", StringComparison.OrdinalIgnoreCase)) ? 0 : rank;
        return (rank, rank > 0 ? 0 : (int)Math.Round(Math.Log(column.Cells.Count, 1.5)));
    }

    private static int Preference(ColumnProfile column) =>
        column.Heading.Contains("M49", StringComparison.Ordinal) ? 3
        : column.Heading.Contains("ISO", StringComparison.OrdinalIgnoreCase) ? 2
        : ColumnRoles.IsCode(column) || column.IsNumber ? 1
        : 0;

    [GeneratedRegex(
        @"^(geo|g[eé]ographi?[ye]|area|zone|zona|adm_|c[oó]d(\.|igo|e)?$|id$|name$|territor|location|place|fips|geoid|nuts|ags$|kreise)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex GeneralPlace();

    [GeneratedRegex(@"^county[ _](ansi|code)$|^idmunicipio$", RegexOptions.IgnoreCase)]
    private static partial Regex LocalCode();

    [GeneratedRegex(@"^(world|wld|e[ua]\d*(_\d+)?|dg|brasil|canada|全国)$|provinces|european union", RegexOptions.IgnoreCase)]
    private static partial Regex Aggregate();
}
