using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Inputs.Ids;
using Raster.Downscale.Inputs.Tables;

namespace Raster.Downscale.Inspection.Tables;

/// <summary>Guesses <c>where</c>, <c>by</c> and <c>sum</c>, so that one row is left for each zone and key.</summary>
internal sealed class KeyGuess(List<TextRow> rows, List<ColumnProfile> labels, List<ColumnProfile> figures, Label[] id, TableGuess guess)
{
    private const string OneOfSeveral = "one of several";

    private readonly List<int> _telling = [.. id.Select(label => label.Column).Where(column => column >= 0)];

    /// <summary>The rows that the filters keep.</summary>
    public List<TextRow> Rows { get; private set; } = rows;

    /// <summary>The columns under 'by'.</summary>
    public List<ColumnProfile> Keys { get; } = [];

    /// <summary>Names come before their codes, which then no longer vary.</summary>
    private IEnumerable<ColumnProfile> Open =>
        labels
            .Where(column => !_telling.Contains(column.Index) && !IsRowIndex(column) && ValuesOf(column).Count > 1)
            .OrderBy(ColumnRoles.IsCode);

    public void Choose()
    {
        Each(column => ColumnRoles.IsMeasure(column) && !ColumnRoles.IsCode(column), ChooseMeasure);
        Each(ColumnRoles.IsTime, ChooseTime);
        Each(column => ColumnRoles.IsCrop(column) && !ColumnRoles.IsCode(column) && !FollowsKeys(column), column => AddKey(column));
        Each(column => ColumnRoles.IsCrop(column) && Helps(column), column => AddKey(column));
        Each(column => ColumnRoles.IsMeasure(column) && Helps(column), ChooseMeasure);
        Each(column => (ColumnRoles.IsChoice(column) || ColumnRoles.IsLevel(column)) && Helps(column), ChooseUsual);
        Each(column => FigureUnits.IsUnitHeading(column.Heading) && Helps(column), ChooseUsual);
        Each(column => ColumnRoles.IsSeason(column) && !ColumnRoles.IsCode(column), AddUpSeasons);
        var rank = id.Select(label => PlaceNames.Rank(label.Name)).DefaultIfEmpty().Max();
        Each(
            column => rank > 0 && PlaceNames.Rank(column.Heading) > rank && Helps(column),
            column => AddUp(column, "the zones are larger than the rows' places")
        );

        while (
            Open.Where(Helps).MaxBy(column => Distinct(column.Index)) is { } column && column.Cells.TrueForAll(cell => cell.Text.Length > 0)
        )
        {
            AddKey(column);
            guess.Doubts.Add($"what '{column.Name}' is. It was made a key; if its values overlap, choose one with 'where' instead.");
        }
    }

    public List<string> ValuesOf(ColumnProfile column) => [.. Rows.Select(row => row[column.Index]).Distinct()];

    private static bool IsRowIndex(ColumnProfile column) =>
        column is { Heading: "", Index: 0, HoldsWholeNumbers: true } && column.Cells.TrueForAll(cell => cell.Count == 1);

    private void Each(Func<ColumnProfile, bool> applies, Action<ColumnProfile> choose)
    {
        var done = new HashSet<ColumnProfile>();
        while (Open.FirstOrDefault(column => !done.Contains(column) && applies(column)) is { } column)
        {
            done.Add(column);
            choose(column);
        }
    }

    private int Distinct(params int[] more) =>
        Rows.DistinctBy(row => string.Join('\0', _telling.Concat(more).Select(column => row[column]))).Count();

    private bool Helps(ColumnProfile column) => Distinct(column.Index) > Distinct();

    private bool FollowsKeys(ColumnProfile column) =>
        Keys.Count > 0 && Rows.DistinctBy(row => (row[column.Index], row[Keys[^1].Index])).Count() == ValuesOf(Keys[^1]).Count;

    private void AddKey(ColumnProfile column)
    {
        Keys.Add(column);
        _telling.Add(column.Index);
        guess.Add("by", column.Name);
    }

    private void AddUp(ColumnProfile column, string remark)
    {
        _telling.Add(column.Index);
        guess.Add("sum", column.Name, remark);
    }

    private void AddUpSeasons(ColumnProfile column) => AddUp(column, "to keep them apart, move it to 'by'");

    private void Keep(ColumnProfile column, string value, Func<string, bool>? fits = null)
    {
        Rows = Rows.FindAll(row => fits?.Invoke(row[column.Index]) ?? row[column.Index] == value);
        guess.Filter("where", column.Name, value, OneOfSeveral);
    }

    /// <summary>NASS's items are a crop and a variable in one, as in "CORN, GRAIN - ACRES HARVESTED".</summary>
    private void ChooseMeasure(ColumnProfile column)
    {
        var values = ValuesOf(column);
        var preferred = FigureGuess.Preferred(values);
        if (preferred is null)
            guess.Doubts.Add($"which {column.Name} you want. The first was taken, of {Words.List(values)}.");
        var value = preferred ?? values[0];
        var ending = value.Contains(" - ") ? value[value.LastIndexOf(" - ", StringComparison.Ordinal)..] : null;
        bool Fits(string own) => own.EndsWith(ending, StringComparison.Ordinal) && !own.Contains("IRRIGATED");
        if (ending is null || values.Count(Fits) < 2)
        {
            Keep(column, ending is null ? value : values.Find(Fits) ?? value);
            return;
        }

        Keep(column, "*" + ending, Fits);
        if (values.Exists(own => own.EndsWith(ending, StringComparison.Ordinal) && !Fits(own)))
            guess.Filter("except", column.Name, "*IRRIGATED*", "part of the crop's whole");
        if (!labels.Exists(other => ColumnRoles.IsCrop(other) && ValuesOf(other).Count == ValuesOf(column).Count))
            AddKey(column);
    }

    /// <summary>The newest year is often still being filled in.</summary>
    private void ChooseTime(ColumnProfile column)
    {
        var known = Rows.Where(row => figures.Exists(own => row[own.Index].Any(char.IsAsciiDigit)))
            .CountBy(row => row[column.Index])
            .ToList();
        var full = known.Where(year => 2 * year.Value >= known.Max(other => other.Value)).Select(year => year.Key);
        Keep(column, full.DefaultIfEmpty(ValuesOf(column)[0]).Max(NameIndex.Order)!);
    }

    private void ChooseUsual(ColumnProfile column)
    {
        var counts = Rows.CountBy(row => row[column.Index]).ToList();
        Keep(
            column,
            counts.MaxBy(own => (NameIndex.Fold(own.Key) is "total" or "year" or "annual" or "a" or "notspecified", own.Value)).Key
        );
    }
}
