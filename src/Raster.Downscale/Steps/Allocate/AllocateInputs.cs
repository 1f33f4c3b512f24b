using System.Numerics.Tensors;
using Raster.Downscale.Expressions;
using Raster.Downscale.Inputs;
using Raster.Downscale.Inputs.Layers;
using Raster.Downscale.Inputs.Tables;
using Raster.Downscale.Inputs.Zones;
using Raster.Downscale.Solvers.Allocation;

namespace Raster.Downscale.Steps.Allocate;

/// <summary>One zone's problem, for the combinations of keys that have a total above 0.</summary>
/// <param name="Problem">The numbers.</param>
/// <param name="Combinations">The totals' combination behind each column.</param>
/// <param name="Missing">For each input, the pieces in which it was missing.</param>
internal sealed record ZoneProblem(AllocationProblem Problem, int[] Combinations, Dictionary<PieceInput, PieceGaps> Missing);

/// <summary>In how many of a zone's pieces an input is missing.</summary>
internal readonly record struct PieceGaps(int InAnyKey, int InEveryKey);

/// <summary>The totals, prior and caps of an <c>allocate</c> step, looked up and ready to be read zone by zone.</summary>
internal sealed class AllocateInputs
{
    private static readonly string[] SeparateByDefault = ["year", "time", "scenario"];

    private readonly AllocateSettings _settings;
    private readonly Catalog _catalog;
    private readonly Bound _prior;
    private readonly Bound? _limit;
    private readonly Bound? _capacity;
    private readonly Bound? _ceiling;

    public AllocateInputs(AllocateSettings settings, Catalog catalog)
    {
        (_settings, _catalog) = (settings, catalog);
        var problems = new ProblemList();
        if (settings.Tolerance is not (>= 1e-12 and <= 0.01))
            problems.Add(settings.PlaceOf("tolerance"), "'tolerance' is a relative error, and must lie between 1e-12 and 0.01.");
        var totals = problems.Try(() =>
            settings.Totals is [var name]
                ? catalog.Tables.Get(name)
                : throw settings.PlaceOf("totals").Error("'totals' takes one table. Use the finest level that has figures for every zone.")
        );

        var scope = new Scope(catalog, totals?.Keys);
        var texts = new Dictionary<string, Text?>
        {
            ["prior"] = settings.Prior ?? new Text("cell_area", settings.Place),
            ["limit"] = settings.Limit,
            ["capacity"] = settings.Capacity,
            ["ceiling"] = settings.Ceiling,
        };
        var expressions = texts.ToDictionary(
            entry => entry.Key,
            entry => entry.Value is null ? null : problems.Try(() => scope.Bind(entry.Value))
        );
        if (totals is null)
            problems.ThrowIfAny();

        Totals = totals!;
        Level = Totals.LevelFor(settings.Totals[0]);
        Groups = Totals.Keys.Only(SeparateKeys(problems));
        problems.Add(
            Totals.Negatives.Select(cell =>
                cell.Place.Problem(
                    $"A total cannot be negative, and this one is {Words.Value(cell.Value)}. "
                        + "Correct it, or list it under 'missing' if it marks an unknown."
                )
            )
        );

        Bound? Bind(string role, KeySpace keys, string owner) =>
            expressions[role] is not { } expression
                ? null
                : problems.Try(() =>
                {
                    expression.RequireKeysIn(keys, texts[role]!, owner);
                    var fields = expression.ForAll(keys);
                    catalog.Prepare(fields, Level);
                    return new Bound(
                        new PieceInput(role, texts[role]!) { IsCap = role != "prior" },
                        fields,
                        expression.Keys.Length > 0 ? keys : null
                    );
                });
        _prior = Bind("prior", Totals.Keys, $"the table '{Totals.Name}'")!;
        _limit = Bind("limit", Totals.Keys, $"the table '{Totals.Name}'");
        _capacity = Bind("capacity", Groups, "a capacity, which all crops share (a cap for each crop is a 'limit'),");
        _ceiling = Bind("ceiling", Groups, "a ceiling, which all crops share (a cap for each crop is a 'limit'),");
        problems.ThrowIfAny();

        var groupOf = Enumerable.Range(0, Totals.Keys.Count).ToLookup(combination => Groups.Find(Totals.Keys.Choice(combination)));
        Members = [.. Enumerable.Range(0, Groups.Count).Select(group => groupOf[group].ToArray())];
    }

    public Table Totals { get; }

    public ZoneLevel Level { get; }

    /// <summary>The combinations of the keys that are solved separately.</summary>
    public KeySpace Groups { get; }

    /// <summary>The totals' combinations in each group.</summary>
    public int[][] Members { get; }

    public IEnumerable<PieceInput> Inputs => All.Select(bound => bound.Input);

    public bool NeedEarlierSteps => Totals.IsFromStep || Catalog.NeedEarlierSteps(All.SelectMany(bound => bound.Fields));

    /// <summary>The table's unit; hectares if it has none but is capped by land; or else its column's name.</summary>
    public string Unit =>
        Totals.Unit
        ?? (
            All.Any(bound => bound.Input.IsCap && bound.Fields[0].Parts().Contains(_catalog.Fields.CellArea))
                ? Units.Hectares
                : Totals.Heading
        );

    private IEnumerable<Bound> All => new[] { _prior, _limit, _capacity, _ceiling }.OfType<Bound>();

    /// <summary>Refuses totals that have nowhere to go, or that an earlier step made negative.</summary>
    public void CheckTotals()
    {
        var zones = Enumerable.Range(0, Level.Count).ToList();
        var place = _settings.Totals[0].Place;
        if (
            zones.FindAll(zone => Level.Pieces.Zones[zone].Count == 0 && Totals.Values.Any(values => values[zone] > 0)) is
            { Count: > 0 } outside
        )
        {
            throw place.Error(
                $"'{Totals.Name}' has totals for zones that lie outside the grid: "
                    + $"{Words.List(outside.Select(zone => Level.Labels[zone]))}. "
                    + "Widen the grid, or leave their rows out with 'where'."
            );
        }
        if (zones.FindAll(zone => Totals.Values.Any(values => values[zone] < 0)) is { Count: > 0 } negative)
        {
            throw place.Error(
                $"'{Totals.Name}' is negative in {Words.List(negative.Select(zone => Level.Labels[zone]))}, and a total cannot be."
            );
        }
    }

    public ZoneProblem Read(int group, int zone)
    {
        var combinations = Array.FindAll(Members[group], combination => Totals.Values[combination][zone] > 0);
        var wanted = All.SelectMany(bound =>
                (
                    bound == _prior || bound == _limit ? combinations
                    : combinations.Length > 0 ? [group]
                    : []
                ).Select(index => (Bound: bound, Index: index))
            )
            .ToList();
        var values = Sites.Evaluate(
            [_catalog.Fields.CellArea, .. wanted.Select(item => item.Bound.Fields[item.Index])],
            Level.Pieces,
            zone,
            _catalog.Workspace.Workers
        );

        // Columns with the same field share one array, which must be converted once.
        var cellAreas = (double[])values[0].Clone();
        var missing = Inputs.ToDictionary(input => input, _ => new int[cellAreas.Length]);
        var columns = wanted.Zip(values.Skip(1), (item, column) => (item.Bound, item.Index, Column: column)).ToList();
        var distinct = columns.DistinctBy(item => item.Column).ToList();
        foreach (var (bound, index, column) in distinct)
            bound.Input.ToAmounts(column, Level, zone, bound.Keys?.Label(index) ?? "", cellAreas, missing[bound.Input]);
        TensorPrimitives.Multiply<double>(cellAreas, Level.Pieces.Zones[zone].Fractions, cellAreas);

        double[][] ColumnsOf(Bound? bound) => [.. columns.Where(item => item.Bound == bound).Select(item => item.Column)];
        var problem = new AllocationProblem(
            [.. combinations.Select(combination => Totals.Values[combination][zone])],
            ColumnsOf(_prior),
            cellAreas
        )
        {
            Limit = _limit is null ? null : ColumnsOf(_limit),
            Capacity = ColumnsOf(_capacity).FirstOrDefault(),
            Ceiling = ColumnsOf(_ceiling).FirstOrDefault(),
            Weighting = _settings.Weighting,
        };
        PieceGaps GapsOf(PieceInput input) =>
            new(
                problem.Rows - missing[input].AsSpan().Count(0),
                missing[input].AsSpan().Count(Math.Max(1, distinct.Count(item => item.Bound.Input == input)))
            );
        return new ZoneProblem(problem, combinations, Inputs.ToDictionary(input => input, GapsOf));
    }

    public IEnumerable<string> EmptyFilesBehind(PieceInput input) =>
        _catalog.Rasters.EmptyFilesBehind(All.First(bound => bound.Input == input).Fields);

    private IEnumerable<string> SeparateKeys(ProblemList problems)
    {
        var names = Totals.Keys.Names;
        foreach (var key in (_settings.Separate ?? []).Where(key => !names.Contains(key.Value)))
            problems.Add(key.Place, $"'{Totals.Name}' has no key '{key}'. {Words.Suggest(key.Value, names, "keys")}");
        return _settings.Separate?.Select(key => key.Value)
            ?? names.Where(name =>
                SeparateByDefault.Contains(name, StringComparer.OrdinalIgnoreCase)
                || Totals.Keys.ValuesOf(name).All(value => value is ['1', '9', _, _] or ['2', '0', _, _] && value.All(char.IsAsciiDigit))
            );
    }

    /// <summary>An input's field for each combination of the totals, or for each group. Its keys are null if it does not vary.</summary>
    private sealed record Bound(PieceInput Input, Field[] Fields, KeySpace? Keys);
}
