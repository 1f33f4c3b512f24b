using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Grids;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Solvers.Logit;

namespace Raster.Downscale.Steps.Logit;

/// <summary>What a <c>logit</c> step names, looked up: its points with their classes, its covariates and its mask.</summary>
internal sealed class LogitInputs
{
    private const int MostClasses = 200;

    private readonly StepContext _context;
    private readonly Field? _mask;

    // Each point's class, or -1 if it has none.
    private readonly int[] _classOf;
    private readonly (Segment Segment, int Piece)?[] _pieces;

    public LogitInputs(LogitSettings settings, StepContext context)
    {
        (Settings, _context) = (settings, context);
        var (scope, problems) = (new Scope(context), new ProblemList());
        Tolerances.CheckPenalty(settings.Penalty, settings.LocationOf("penalty"), problems);
        var points = problems.Try(() => context.Points(settings.Points).Rows);
        var labels = problems.Try(() => points?.Columns.Labels(settings.Class));
        var covariates = problems.Try(() =>
            Covariate.Bind(settings.Covariates, scope).SelectMany(covariate => covariate.ForEachKey(scope, context)).ToList()
        );
        var zones = settings.Zones is null ? null : problems.Try(() => context.Level(settings.Zones));
        _mask = settings.Mask is null ? null : problems.Try(() => scope.BindUnkeyed(new StepInput("mask", settings.Mask, Takes.Value)));
        if (covariates?.Count > Survey.MostCovariates)
        {
            problems.Add(
                settings.LocationOf("covariates"),
                $"There are {covariates.Count} covariates, and the limit is {Survey.MostCovariates}. Keep fewer."
            );
        }
        problems.ThrowIfAny();

        (Covariates, Fields) = ([.. covariates!.Select(entry => entry.Covariate)], [.. covariates!.Select(entry => entry.Field)]);
        Field[] all = _mask is null ? Fields : [.. Fields, _mask];
        Level = zones ?? FieldLevels.Finest(all) ?? context.Domain.FirstLevel;
        context.Prepare(all, Level);
        NeedEarlierSteps = FieldLevels.NeedEarlierSteps(all);

        _pieces = points!.PiecesIn(Level, context.Domain);
        string[] names = [.. labels!.Where((_, point) => _pieces[point] is not null).OfType<string>().Distinct().Order(NameIndex.Order)];
        if (names.Length is < 2 or > MostClasses)
        {
            throw settings.Class.Location.Error(
                $"The column '{settings.Class}' has {Words.Count(names.Length, "value")} at the points in the zones "
                    + $"({Words.List(names, 3)}), "
                    + $"and a logit takes from 2 to {MostClasses} classes. Name the column that says what was found at each point."
            );
        }
        Classes = new KeySpace([settings.Class.Value], names.Select(name => new[] { name }));
        _classOf = Array.ConvertAll(labels!, label => Array.IndexOf(names, label));
        if (settings.Reference is { } reference && Classes.Spelling(settings.Class.Value, reference.Value) is null)
        {
            throw reference.Location.Error(
                $"No point has the {settings.Class} '{reference}'. {Words.Suggest(reference.Value, names, "classes")}"
            );
        }
    }

    public LogitSettings Settings { get; }

    public KeySpace Classes { get; }

    public Covariate[] Covariates { get; }

    public Field[] Fields { get; }

    public ZoneLevel Level { get; }

    public bool NeedEarlierSteps { get; }

    /// <summary>The covariates on a segment's pieces, and those of the pieces that the mask lets through.</summary>
    public (double[][] Values, int[] Open) Read(Segment segment)
    {
        var sites = Sites.Of(Level.Pieces, segment);
        var mask = _mask is null ? null : sites[_mask];
        int[] open = [.. Enumerable.Range(0, sites.Count).Where(site => mask is null || Math.Abs(mask[site]) > 0)];
        var values = Array.ConvertAll(Fields, field => sites[field]);
        foreach (var (covariate, own) in Covariates.Zip(values))
        {
            foreach (var site in open)
                covariate.RefuseInfinite(own.AsSpan(site, 1), Level, segment.Zone, segment.Start + site);
        }
        return (values, open);
    }

    /// <summary>The points that have a class, lie in the zones and pass the mask, each with the covariates of its cell.</summary>
    public Survey ReadSurvey(Action<string> note)
    {
        var bySegment = Enumerable
            .Range(0, _pieces.Length)
            .Where(point => _pieces[point] is not null && _classOf[point] >= 0)
            .GroupBy(point => _pieces[point]!.Value.Segment)
            .ToList();
        var kept = _context
            .Workspace.Workers.Map(bySegment.Count, index =>
            {
                var (values, open) = Read(bySegment[index].Key);
                return bySegment[index]
                    .Select(point => (Point: point, Site: _pieces[point]!.Value.Piece - bySegment[index].Key.Start))
                    .Where(at => Array.BinarySearch(open, at.Site) >= 0)
                    .Select(at => (at.Point, Values: Array.ConvertAll(values, own => own[at.Site])))
                    .ToList();
            })
            .SelectMany(points => points)
            .OrderBy(point => point.Point)
            .ToList();

        var (outside, placed) = (_pieces.Count(piece => piece is null), bySegment.Sum(points => points.Count()));
        (int Count, string Why)[] dropped =
        [
            (outside, "outside the zones"),
            (_pieces.Length - outside - placed, $"with no {Settings.Class}"),
            (placed - kept.Count, "outside the mask"),
        ];
        if (kept.Count < _pieces.Length)
        {
            note(
                $"of {Words.Count(_pieces.Length, "point")}, left out "
                    + $"{Words.List(dropped.Where(drop => drop.Count > 0).Select(drop => $"{Words.Number(drop.Count)} {drop.Why}"))}."
            );
        }
        if (kept.Count == 0)
        {
            throw Settings.Mask!.Location.Error(
                $"The mask '{Settings.Mask}' is 0 or missing at every point. It must be true on the land to be modelled."
            );
        }

        return new Survey(
            Classes.Count,
            [.. kept.Select(point => _classOf[point.Point])],
            [.. Fields.Select((_, c) => kept.Select(point => point.Values[c]).ToArray())],
            Array.ConvertAll(Fields, field => field.Quantity.IsClass)
        )
        {
            ZoneOf = Settings.Zones is null ? null : [.. kept.Select(point => _pieces[point.Point]!.Value.Segment.Zone)],
        };
    }
}
