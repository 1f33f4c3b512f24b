using Raster.Downscale.Model;
using Raster.Downscale.Planning;

namespace Raster.Downscale.Steps.Markov;

/// <summary>The tables of a <c>markov</c> step, checked to fit together, and their figures.</summary>
internal sealed class MarkovInputs
{
    private readonly Table? _sizes;
    private readonly int[] _sizeZones = [];

    public MarkovInputs(MarkovSettings settings, StepContext context, Action<string> note)
    {
        var problems = new ProblemList();
        settings.CheckNumbers(problems);
        Table? Get(Text? name) => name is null ? null : problems.Try(() => context.Table(name));
        (Settings, Totals, History, _sizes) = (settings, Get(settings.Totals)!, Get(settings.History)!, Get(settings.Sizes));
        problems.ThrowIfAny();

        Totals = context.Tables.Amounts(Totals, "totals");
        History = context.Tables.In(History, Totals.Unit) ?? History;
        _sizes = _sizes is null ? null : context.Tables.Like(_sizes, Totals);

        TimeKey = settings.Time?.Value ?? Array.Find(Totals.Keys.Names, key => key.ToUpperInvariant() is "YEAR" or "TIME") ?? "year";
        foreach (
            var (table, reference) in new[] { (Totals, settings.Totals), (History, settings.History), (_sizes!, settings.Sizes!) }.Where(
                entry => entry.Item1 is not null
            )
        )
        {
            problems.Add(table.Negatives("An area"));
            if (table.HoldsPoints || !(table.Keys.Names.Contains(TimeKey) || ReferenceEquals(reference, settings.Sizes)))
            {
                problems.Add(
                    reference.Location,
                    $"'{table.Name}' needs the key '{TimeKey}' under 'by', but has {Words.List(table.Keys.Names)}. "
                        + "If another key holds the years, name it with 'time'."
                );
            }
        }
        problems.ThrowIfAny();

        Years = problems.Try(() => new Timeline(settings, TimeKey, Totals, History, note))!;
        Districts = problems.Try(() => new Districts(settings, Totals, History, TimeKey))!;
        problems.ThrowIfAny();

        Crops = Totals.Keys.ValuesOf(CropKey);
        Scenarios = Totals.Keys.Only(Totals.Keys.Names.Except([TimeKey, CropKey, Districts.RegionKey ?? TimeKey]));
        if (History.Keys.ValuesOf(CropKey).FirstOrDefault(crop => Totals.Keys.Spelling(CropKey, crop) is null) is { } stray)
        {
            throw settings.History.Location.Error(
                $"'{History.Name}' has the {CropKey} '{stray}', which '{Totals.Name}' lacks. {Words.Suggest(stray, Crops, "crops")}"
            );
        }
        if (_sizes is null)
        {
            note($"with no 'sizes', each district keeps the share of its region's land that it last had in the surveys.");
            return;
        }

        _sizeZones = Districts.ZonesIn(_sizes, settings.Sizes!);
        if (_sizes.Keys.Names.Except([TimeKey, CropKey, Districts.RegionKey, .. Scenarios.Names]).FirstOrDefault() is { } extra)
        {
            throw settings.Sizes!.Location.Error(
                $"'{_sizes.Name}' is by {extra}, but '{Totals.Name}' is not. Choose one {extra} with 'where'."
            );
        }
        if (_sizes.Keys.Names.Contains(CropKey))
            note($"a district's size is the sum of '{_sizes.Name}' over every {CropKey}.");
    }

    public MarkovSettings Settings { get; }

    public Table Totals { get; }

    public Table History { get; }

    public Timeline Years { get; }

    public Districts Districts { get; }

    public string TimeKey { get; }

    public string CropKey => Districts.CropKey;

    public string[] Crops { get; }

    /// <summary>The totals' further keys. Each combination of them runs on its own from the same surveys.</summary>
    public KeySpace Scenarios { get; }

    public bool NeedEarlierSteps => Totals.IsFromStep || History.IsFromStep || _sizes?.IsFromStep == true;

    public bool HasSizes => _sizes is not null;

    public bool IsSurveyed(int district) =>
        Array.Exists(History.Values, values => !double.IsNaN(values[district]) && (values[district] > 0 || !History.AbsentIsZero));

    public bool HasTotals(int region) =>
        Enumerable
            .Range(0, Totals.Keys.Count)
            .Any(k =>
                Totals.Values[k][Districts.ZoneOf(region)] > 0 && Totals.Keys.Find(Districts.OfRegion(region, Totals.Keys.Choice(k))) == k
            );

    public string Describe(int region, int scenario) =>
        Districts.Describe(region) + (Scenarios.Names.Length > 0 ? $", {Scenarios.Label(scenario)}" : "");

    /// <summary>A region's land in a year; 0 if the totals have no figure for it.</summary>
    public double LandOf(int region, int scenario, string year) =>
        Crops
            .Select(crop => Totals.Keys.Find(Districts.OfRegion(region, Scenarios.Choice(scenario).With([TimeKey, CropKey], [year, crop]))))
            .Where(k => k >= 0)
            .Select(k => Totals.Values[k][Districts.ZoneOf(region)])
            .Where(double.IsFinite)
            .Sum();

    /// <summary>A region's areas by crop.</summary>
    public double[] TotalsIn(int region, int scenario, string year)
    {
        var areas = Figures(Totals, Districts.OfRegion(region, Scenarios.Choice(scenario)), year, [Districts.ZoneOf(region)], _ =>
            Describe(region, scenario)
        )[0];
        return areas.Sum() > 0
            ? areas
            : throw Settings.Totals.Location.Error(
                $"There is a gap in '{Totals.Name}': {Describe(region, scenario)} has no land in {year}. "
                    + "Add its totals, or leave it out with 'where'."
            );
    }

    /// <summary>Areas, indexed [district][crop]. A crop that the history does not have at all is new.</summary>
    public double[][] SurveyOf(int[] districts, string year)
    {
        var areas = districts
            .GroupBy(district => Districts.OfDistrict(district, KeyChoice.None))
            .SelectMany(own => own.Zip(Figures(History, own.Key, year, [.. own], district => $"district {Districts.Labels[district]}")))
            .ToDictionary();
        return Array.ConvertAll(districts, district => areas[district]);
    }

    /// <summary>Each district's size, which is NaN if unknown.</summary>
    public double[] SizesOf(int[] districts, int scenario, string year)
    {
        var wanted = Scenarios.Choice(scenario).With([TimeKey], [year]);
        var own = _sizes!.Keys.Only([TimeKey, .. Scenarios.Names]);
        var parts = own.Find(wanted) is >= 0 and var found ? own.MembersIn(_sizes.Keys)[found] : [];
        return Array.ConvertAll(districts, district =>
            _sizeZones[district] is >= 0 and var zone
                ? parts.Select(k => _sizes.Values[k][zone]).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Sum()
                : double.NaN
        );
    }

    private double[][] Figures(Table table, KeyChoice choice, string year, int[] zones, Func<int, string> describe)
    {
        var combinations = Array.ConvertAll(Crops, crop => table.Keys.Find(choice.With([TimeKey, CropKey], [year, crop])));
        return Array.ConvertAll(zones, zone => combinations
                .Select(
                    (k, crop) =>
                        k >= 0 && !double.IsNaN(table.Values[k][zone]) ? table.Values[k][zone]
                        : k < 0 && (table.AbsentIsZero || table.Keys.Spelling(CropKey, Crops[crop]) is null) ? 0
                        : throw table
                            .LocationOf(k, zone)
                            .Error(
                                $"There is a gap in '{table.Name}': it has no figure for {Crops[crop]} in {describe(zone)} in "
                                    + $"{year}. Add it.{(table.AbsentIsZero ? "" : " " + table.AdviceOnGaps)}"
                            )
                )
                .ToArray());
    }
}
