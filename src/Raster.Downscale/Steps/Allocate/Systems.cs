using Raster.Downscale.Model;
using Raster.Downscale.Planning;

namespace Raster.Downscale.Steps.Allocate;

/// <summary>The split of each crop among production systems. Without a <c>split</c>, each crop is its own single system.</summary>
internal sealed class Systems
{
    // Enough for thirds written as 0.333.
    private const double Rounding = 0.002;

    private readonly Table? _table;
    private readonly int[] _zoneOfLeaf = [];
    private readonly int[] _rowOf = [];

    public Systems(Text? split, NestedTables totals, StepContext context)
    {
        Keys = totals.Keys;
        Crops =
            split is not null ? Keys
            : Keys.Names.Contains("system") ? Keys.Only(Keys.Names.Except(["system"]))
            : null;
        Of = [.. Enumerable.Range(0, Keys.Count).Select(crop => new[] { crop })];
        if (split is null)
            return;

        _table = context.Tables.Shares(context.Table(split));
        _zoneOfLeaf = _table.ZonesOver(totals.Finest, split);
        if (_table.Keys.Names.Except(totals.Keys.Names).ToList() is not [var key])
        {
            throw split.Location.Error(
                $"'{split}' must have exactly one key that the totals lack, such as system. It is by {Words.List(_table.Keys.Names)}, "
                    + $"and the totals by {Words.List(totals.Keys.Names)}."
            );
        }

        var pairs = Enumerable
            .Range(0, totals.Keys.Count)
            .SelectMany(crop =>
                _table
                    .Keys.ValuesOf(key)
                    .Select(system => (Crop: crop, System: system, Row: _table.Keys.Find(totals.Keys.Choice(crop).With([key], [system]))))
            )
            .Where(pair => pair.Row >= 0)
            .ToList();
        Keys = new KeySpace(
            [.. totals.Keys.Names, key],
            pairs.Select(pair => (string[])[.. totals.Keys.Combinations[pair.Crop], pair.System])
        );
        _rowOf = [.. pairs.Select(pair => pair.Row)];
        var byCrop = pairs.Index().ToLookup(pair => pair.Item.Crop, pair => pair.Index);
        Of = [.. Enumerable.Range(0, totals.Keys.Count).Select(crop => byCrop[crop].ToArray())];
        if (Enumerable.Range(0, Of.Length).Where(crop => Of[crop].Length == 0).ToList() is { Count: > 0 } lacking)
        {
            throw split.Location.Error(
                $"'{split}' has no shares for {Words.List(lacking.Select(totals.Keys.Label))}. "
                    + "Add rows for them, or leave them out of the totals."
            );
        }
    }

    /// <summary>The totals' keys, and then the system.</summary>
    public KeySpace Keys { get; }

    /// <summary>For each combination of the totals, its combinations with a system.</summary>
    public int[][] Of { get; }

    /// <summary>The keys without the system, where results can be summed over one: that of the split, or a key so called.</summary>
    public KeySpace? Crops { get; }

    public bool IsSplit => _table is not null;

    public bool IsFromStep => _table?.IsFromStep ?? false;

    /// <summary>
    /// Throws for shares that do not add up to 1. Shares that are all 0 or unknown are refused only where they are needed.
    /// </summary>
    public void Check(Part part, Action<string> note)
    {
        if (_table is null)
            return;
        var (problems, rounded, zones) = (new ProblemList(), 0, _table.Level is null ? [0] : part.ZonesNear(_table.Level));
        problems.Add(_table.Negatives("A share", part));
        foreach (var rows in Of.Select(systems => Array.ConvertAll(systems, system => _rowOf[system])).DistinctBy(rows => rows[0]))
        {
            foreach (var zone in zones)
            {
                var given = Array.FindAll(rows, row => _table.Values[row][zone] > 0);
                var sum = given.Sum(row => _table.Values[row][zone]);
                rounded += given.Length > 0 && Math.Abs(sum - 1) > 1e-9 ? 1 : 0;
                if (given.Length > 0 && Math.Abs(sum - 1) > Rounding)
                {
                    var parts = Words.List(given.Select(row => $"{_table.Describe(row, zone)} {Words.Value(_table.Values[row][zone])}"));
                    problems.Add(
                        given.Select(row => _table.LocationOf(row, zone)).MinBy(location => location.Line),
                        $"These shares add up to {Words.Value(sum)}, not 1: {parts}. "
                            + (
                                Math.Abs(sum - 100) < 1
                                    ? "Write them as fractions, not in per cent."
                                    : "Correct them, or add the system that is missing."
                            )
                    );
                }
            }
        }
        problems.ThrowIfAny();
        if (rounded > 0)
            note($"in '{_table.Name}', {Words.Count(rounded, "set")} of shares that miss 1 by rounding were scaled to it.");
    }

    /// <summary>The zone of the table of shares that holds one of the finest zones.</summary>
    public int ZoneOf(int leaf) => _table is null ? 0 : _zoneOfLeaf[leaf];

    /// <summary>The systems that a crop is grown under in one of the finest zones, which must have some, with their shares.</summary>
    public List<(int Combination, double Share)> SharesIn(int crop, int leaf)
    {
        if (_table is null)
            return [(Of[crop][0], 1)];
        var zone = _zoneOfLeaf[leaf];
        var shares = Array.ConvertAll(Of[crop], system =>
            zone >= 0 && _table.Values[_rowOf[system]][zone] is > 0 and var share ? share : 0
        );
        if (shares.Sum() is > 0 and var sum)
            return [.. Of[crop].Zip(shares, (system, share) => (system, Share: share / sum)).Where(used => used.Share > 0)];

        var what = string.Join(' ', Keys.Combinations[Of[crop][0]][..^1]);
        var where =
            _table.Level is null ? ""
            : zone < 0 ? $" outside every {_table.Level.Name}"
            : $" in {_table.Level.Name} {_table.Level.Labels[zone]}";
        throw _table
            .LocationOf(_rowOf[Of[crop][0]], zone)
            .Error(
                $"The shares of {what}{where} are 0 or missing in '{_table.Name}', but there is area to split. "
                    + "Give shares that add up to 1, or a total of 0 if it is not grown there."
            );
    }
}
