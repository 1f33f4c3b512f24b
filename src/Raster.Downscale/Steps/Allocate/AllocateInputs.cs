using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Solvers.Allocation;

namespace Raster.Downscale.Steps.Allocate;

/// <summary>Everything that the settings of an <c>allocate</c> step name, looked up.</summary>
internal sealed class AllocateInputs
{
    public AllocateInputs(AllocateSettings settings, StepContext context, Action<string> note)
    {
        var problems = new ProblemList();
        Tolerances.Check(settings.Tolerance, settings.LocationOf("tolerance"), problems);
        if (settings.Rounding is not (>= 0 and < 1))
            problems.Add(settings.LocationOf("rounding"), "'rounding' is a share of the parent's figure, such as 0.005.");
        if (settings.Interval is not (null or (> 0 and <= 0.99)))
            problems.Add(settings.LocationOf("interval"), "'interval' is a probability above 0 and up to 0.99. For 80%, write 0.8.");
        if (settings.PotentialYield is not null && settings.Production.Length == 0)
            problems.Add(settings.PotentialYield.Location, "'potential_yield' shares out production, so it needs 'production'.");

        Intensifies = settings.Infeasible == WhenInfeasible.Intensify && settings.Capacity is not null;
        if (settings.Infeasible == WhenInfeasible.Intensify && !Intensifies)
            note("there is no 'capacity' for intensify to raise, so it acts as relax.");

        var totals = problems.Try(() => new NestedTables(settings.Totals, "totals", settings.LocationOf("totals"), context));
        var systems = totals is null ? null : problems.Try(() => new Systems(settings.Split, totals, context));
        var separate = totals is null ? null : new SeparateKeys(totals.Keys, settings.Separate, context, problems, note);
        problems.Add(totals?.Tables.SelectMany(table => table.Negatives("A total")) ?? []);

        var scope = new Scope(context, systems?.Keys, totals?.Levels[0]);
        Pieces = new StepInputs(context, scope, problems);
        var cap = new Takes(Use.Cap, totals?.Unit, "the totals are");
        BoundInput? Bind(string role, Text? source, Takes takes, KeySpace? keys, string owner) =>
            Pieces.Bind(source is null ? null : new StepInput(role, source, takes), totals?.Finest, keys, owner);
        BoundInput? ByCrop(string role, Text? source, Takes takes) => Bind(role, source, takes, systems?.Keys, totals?.Name ?? "");
        BoundInput? Shared(string role, Text? source) =>
            Bind(role, source, cap, separate?.Groups, $"a {role}, which crops share (a cap for each crop is a 'limit'),");

        Prior = ByCrop("prior", settings.Prior ?? new Text("cell_area", settings.Location), Takes.Weight)!;
        Limit = ByCrop("limit", settings.Limit, cap);
        PotentialYield = ByCrop("potential yield", settings.PotentialYield, Takes.Value);
        Capacity = Shared("capacity", settings.Capacity);
        Ceiling = Shared("ceiling", settings.Ceiling);
        var poolCapacities = Array.ConvertAll(settings.Pools, pool => Shared("pool capacity", pool.Capacity)!);
        if (systems is null)
            problems.ThrowIfAny();

        (Totals, Systems, Separate) = (totals!, systems!, separate!);
        Pools = [.. MembersOf(settings.Pools, problems).Zip(poolCapacities)];
        Intensities = settings.Intensity is null
            ? null
            : problems.Try(() => new Intensities(settings.Intensity, Systems.Keys, Totals, context));
        Production = settings.Production.Length == 0 ? null : problems.Try(() => ProductionTables(settings, context));
        problems.ThrowIfAny();

        foreach (var level in Totals.Levels.SkipLast(1))
            NoteUncovered(level, note);
        foreach (var table in Totals.Tables.Skip(1))
        {
            var above = Totals.Tables.TakeWhile(other => other != table).ToList();
            var own = Enumerable
                .Range(0, table.Keys.Count)
                .Where(k => above.TrueForAll(other => other.Keys.Find(table.Keys.Choice(k)) < 0))
                .ToList();
            if (own.Count > 0)
            {
                note(
                    $"no level above '{table.Name}' has {Words.List(own.Select(table.Keys.Label))}. "
                        + "If that is another name for one of its crops, the crop is counted twice: spell both alike."
                );
            }
        }
    }

    public NestedTables Totals { get; }

    /// <summary>The finest level of the totals, on whose pieces the work is done.</summary>
    public ZoneLevel Level => Totals.Finest;

    public Systems Systems { get; }

    public SeparateKeys Separate { get; }

    public StepInputs Pieces { get; }

    public BoundInput Prior { get; }

    public BoundInput? Limit { get; }

    public BoundInput? Capacity { get; }

    /// <summary>Whether the capacity is raised where the totals do not fit.</summary>
    public bool Intensifies { get; }

    public BoundInput? Ceiling { get; }

    /// <summary>Each pool's combinations of crop and system, and its capacity.</summary>
    public (HashSet<int> Members, BoundInput Capacity)[] Pools { get; }

    public Intensities? Intensities { get; }

    public NestedTables? Production { get; }

    public BoundInput? PotentialYield { get; }

    public bool NeedEarlierSteps =>
        Pieces.NeedEarlierSteps
        || Systems.IsFromStep
        || Intensities is { NeedEarlierSteps: true }
        || Totals.Tables.Concat(Production?.Tables ?? []).Any(table => table.IsFromStep);

    private NestedTables ProductionTables(AllocateSettings settings, StepContext context)
    {
        var production = new NestedTables(settings.Production, "production", settings.LocationOf("production"), context, Level);
        return
            production.Keys.Names.Except(Systems.Keys.Names).Any()
            || (Systems.Crops ?? Totals.Keys).Names.Except(production.Keys.Names).Any()
            ? throw settings
                .LocationOf("production")
                .Error(
                    $"{production.Name} is by {Words.List(production.Keys.Names)}, but the areas are by "
                        + $"{Words.List(Systems.Keys.Names)}. It needs the totals' keys, with or without the system."
                )
            : production;
    }

    private List<HashSet<int>> MembersOf(PoolSettings[] pools, ProblemList problems)
    {
        var (keys, members) = (Systems.Keys, new List<HashSet<int>>());
        foreach (var pool in pools)
        {
            var own = Enumerable.Range(0, keys.Count).ToHashSet();
            foreach (var (key, values) in pool.Where)
            {
                if (!keys.Names.Contains(key.Value))
                {
                    problems.Add(key.Location, $"The allocation has no key '{key}'. {Words.Suggest(key.Value, keys.Names, "keys")}");
                    continue;
                }
                foreach (var value in values.Where(value => keys.Spelling(key.Value, value.Value) is null))
                {
                    problems.Add(
                        value.Location,
                        $"There is no {key} '{value}'. {Words.Suggest(value.Value, keys.ValuesOf(key.Value), "values")}"
                    );
                }

                own.RemoveWhere(combination =>
                    !values.Any(value => keys.Spelling(key.Value, value.Value) == keys.Choice(combination)[key.Value])
                );
            }
            if (members.SelectMany(other => other.Intersect(own)).FirstOrDefault(-1) is >= 0 and var twice)
            {
                problems.Add(
                    pool.Location,
                    $"{keys.Label(twice)} is in an earlier pool too, and may be in only one. A cap on a single crop is a 'limit'."
                );
            }

            members.Add(own);
        }
        return members;
    }

    /// <summary>Work is done on the finest zones, so land that they leave out gets nothing.</summary>
    private void NoteUncovered(ZoneLevel level, Action<string> note)
    {
        var covered = new double[level.Count];
        foreach (var (zone, parent) in Level.AncestorsIn(level).Index().Where(zone => zone.Item >= 0))
            covered[parent] += Level.Pieces.CellsInside[zone];
        if (
            level.Worst([.. covered.Zip(level.Pieces.CellsInside, (part, whole) => whole > 0 ? 1 - (part / whole) : 0)], above: 0.02) is
            { } worst
        )
        {
            note($"no {Level.Name} covers part of {worst}. The totals go to the rest.");
        }
    }
}
