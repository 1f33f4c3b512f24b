using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Grids;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Solvers.Learning;
using Raster.Downscale.Steps.Allocate;

namespace Raster.Downscale.Steps.Learn;

/// <summary>Everything that the settings of a <c>learn</c> step name, looked up.</summary>
internal sealed class LearnInputs
{
    private readonly StepContext _context;
    private readonly BoundInput _base;
    private readonly Field[] _position;

    // Indexed [combination of keys][covariate].
    private readonly Field[][] _fields;

    public LearnInputs(LearnSettings settings, StepContext context)
    {
        _context = context;
        Settings = settings;
        var problems = new ProblemList();
        var observed = problems.Try(() => new NestedTables(settings.Observed, "observed", settings.LocationOf("observed"), context));
        var scope = new Scope(context, observed?.Keys, observed?.Finest.Parent);
        Covariates = settings.Covariates is null ? [] : problems.Try(() => Covariate.Bind(settings.Covariates, scope))!;
        Folds = observed is null ? null : problems.Try(() => FoldsOf(settings, observed, context));
        problems.Add(observed?.Tables.SelectMany(table => table.Negatives("A figure")) ?? []);
        Tolerances.CheckPenalty(settings.Penalty, settings.LocationOf("penalty"), problems);
        if (Covariates is [] && settings.Spatial == false)
            problems.Add(settings.LocationOf("spatial"), "With no covariates and no field there is nothing to fit. Give one or the other.");

        // The small zones may be only a sample, so the prior covers the widest level that the folds allow.
        var level = Folds?.Level ?? (observed?.Finest.Parent is null ? context.Domain.FirstLevel : observed.Finest.Top);
        var baseInput = new StepInput("base", settings.Base ?? new Text("cell_area", settings.Location), Takes.Weight);
        Pieces = new StepInputs(context, scope, problems);
        _base = Pieces.Bind(baseInput, level, observed?.Keys, observed?.Name ?? "")!;
        problems.ThrowIfAny();

        Observed = observed!;
        Level = level;
        var byCovariate = Covariates.ConvertAll(covariate => problems.Try(() => FieldsOf(covariate)));
        problems.ThrowIfAny();
        _fields = [.. Enumerable.Range(0, Keys.Count).Select(k => byCovariate.Select(own => own![k]).ToArray())];
        _position = IsGlobe
            ? [context.Fields.BuiltIn("lon"), context.Fields.BuiltIn("lat")]
            : [context.Fields.BuiltIn("x"), context.Fields.BuiltIn("y")];

        Field[] all = [.. _fields.SelectMany(own => own).Concat(_base.Fields).Distinct()];
        context.Prepare(all, Small);
        context.Prepare(all, Level);
        WarnOfLeak(all);
    }

    public LearnSettings Settings { get; }

    public NestedTables Observed { get; }

    public KeySpace Keys => Observed.Keys;

    /// <summary>The finest level that has figures.</summary>
    public ZoneLevel Small => Observed.Finest;

    /// <summary>The level on whose pieces the prior is given.</summary>
    public ZoneLevel Level { get; }

    public List<Covariate> Covariates { get; }

    public Folds? Folds { get; }

    public StepInputs Pieces { get; }

    /// <summary>False on a plane with no CRS, where positions are x and y.</summary>
    public bool IsGlobe => _context.Domain.Grid.Crs != Crs.Plane;

    /// <summary>The combinations of keys, grouped by those whose base and covariates are the same.</summary>
    public IEnumerable<int[]> KeysWithSameLand()
    {
        bool AreSame(int first, int second) => _base.Fields[first] == _base.Fields[second] && _fields[first].SequenceEqual(_fields[second]);
        var all = Enumerable.Range(0, Keys.Count);
        return all.GroupBy(k => all.First(other => AreSame(other, k))).Select(keys => keys.ToArray());
    }

    public Field[] CovariateFields(int k) => _fields[k];

    public bool NeedEarlierSteps(int k) => FieldLevels.NeedEarlierSteps([_base.Fields[k], .. _fields[k]]);

    /// <summary>Some pieces of one zone, with their hectares and the base's gaps.</summary>
    public (PieceInputs Inputs, PieceData Data) Read(int k, ZoneLevel level, PieceRange range)
    {
        var data = Pieces.Read(level, [range], (_base, [k]));
        var values = Sites.Evaluate([.. _position, .. _fields[k]], level.Pieces, [range], _context.Workspace.Workers);
        foreach (var (covariate, own) in Covariates.Zip(values[2..]))
            covariate.RefuseInfinite(own, level, range.Zone, range.Start);
        return (new PieceInputs(data[_base]![0], values[0], values[1], values[2..]), data);
    }

    private static Folds? FoldsOf(LearnSettings settings, NestedTables observed, StepContext context)
    {
        if (settings.MostFolds < 2)
            throw settings.LocationOf("most_folds").Error("'most_folds' must be 2 or more.");
        if (settings.Folds is not { } name)
            return null;

        var level = context.Level(name);
        var small = observed.Finest;
        if (!small.IsIn(level))
        {
            throw name.Location.Error(
                $"'folds' must be {small.Name}, the level of '{observed.Tables[^1].Name}', or a level that this is 'within'."
            );
        }
        if (level.Count < 2)
        {
            throw name.Location.Error(
                $"There is only one {level.Name}, so a fit without it would see nothing. Use a level with more zones, such as {small.Name}."
            );
        }
        return new Folds(level, settings.MostFolds);
    }

    private void WarnOfLeak(Field[] fields)
    {
        var finest = Observed.Tables[^1];
        if (FieldLevels.ProvenanceOf(fields).RestsOn(finest))
        {
            _context.Warn(
                $"the base or a covariate is made from the figures of '{finest.Name}'. No figure is then truly held out, so the "
                    + "scores are too good and any intervals too narrow. Make it from other figures, such as an older census."
            );
        }
    }

    private Field[] FieldsOf(Covariate covariate)
    {
        covariate.Expression.RequireKeysIn(Keys, covariate.Source, Observed.Name);
        return covariate.FieldsFor(Keys, _context);
    }
}
