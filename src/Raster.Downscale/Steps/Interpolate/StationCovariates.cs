using System.Text.RegularExpressions;
using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Formats.Yaml;
using Raster.Downscale.Grids;
using Raster.Downscale.Inputs.Tables;
using Raster.Downscale.Planning;

namespace Raster.Downscale.Steps.Interpolate;

/// <summary>A covariate that is a column of the stations' table, a layer, or both under one name.</summary>
/// <param name="Name">What outputs call it.</param>
/// <param name="Source">As written.</param>
/// <param name="Column">Its column.</param>
/// <param name="Field">Its layer.</param>
internal sealed record StationCovariate(string Name, Text Source, Text? Column, Field? Field)
{
    public bool IsLocal { get; init; }

    public double Error { get; init; }

    public bool IsCategory { get; init; }

    /// <summary>For a column of text, the labels that its codes stand for.</summary>
    public string[]? Labels { get; init; }
}

/// <summary>The covariates of an <c>interpolate</c> step, and their values at points.</summary>
internal sealed partial class StationCovariates
{
    private readonly StepContext _context;

    public StationCovariates(InterpolateSettings settings, PointRows stations, StepContext context, Action<string> note)
    {
        _context = context;
        var problems = new ProblemList();
        IEnumerable<(Text Name, Text Source, bool IsLocal)> Listed(YamlValue? block, bool isLocal) =>
            block is null ? [] : Covariate.Listed(block).Select(entry => (entry.Name, entry.Source, isLocal));

        // A covariate that is under both keys is local.
        var listed = Listed(settings.Local, true).Concat(Listed(settings.Covariates, false)).DistinctBy(entry => entry.Name.Value).ToList();
        foreach (
            var (name, _) in settings.CovariateError.Where(entry =>
                entry.Value < 0 || !listed.Exists(own => own.Name.Value == entry.Name.Value)
            )
        )
        {
            problems.Add(
                name.Location,
                "'covariate_error' takes covariates with standard deviations of 0 or more. "
                    + $"The covariates are {Words.List(listed.Select(entry => entry.Name.Value))}."
            );
        }
        var all = listed.ConvertAll(entry =>
            problems.Try(() =>
            {
                var (covariate, error) = (
                    Find(entry.Name.Value, entry.Source, stations.Columns),
                    settings.CovariateError.Find(own => own.Name.Value == entry.Name.Value).Value
                );
                if (
                    Array.Exists(settings.Variables, variable =>
                        NameIndex.Fold(variable.Value) == NameIndex.Fold(covariate.Column?.Value ?? "")
                    )
                )
                {
                    throw entry.Source.Location.Error(
                        $"'{entry.Source}' is both a variable and a covariate. "
                            + "Keep it as one of the two, and give a layer of that name another."
                    );
                }
                return covariate.IsCategory && error > 0
                    ? throw entry.Source.Location.Error($"'{entry.Name}' is a set of categories, which can have no 'covariate_error'.")
                    : covariate with
                    {
                        IsLocal = entry.IsLocal || error > 0,
                        Error = error,
                    };
            })
        );
        problems.ThrowIfAny();

        All = [.. all.OfType<StationCovariate>()];
        Fields = [.. All.Select(covariate => covariate.Field).OfType<Field>()];
        if (
            All.Where(covariate => covariate is { Column: not null, Field: not null })
                .Select(covariate => $"'{covariate.Name}'")
                .ToList() is
            { Count: > 0 } both
        )
        {
            note($"{Words.List(both)} is both a column and a layer. Points use their column, and cells the layer.");
        }
    }

    public StationCovariate[] All { get; }

    public Field[] Fields { get; }

    /// <summary>The first covariate that cells have no value of.</summary>
    public StationCovariate? OnlyAtPoints => Array.Find(All, covariate => covariate.Field is null);

    /// <summary>Gets ready to read the covariates at some points, whether or not they lie in the zones. Call while planning.</summary>
    public void Prepare(PointRows points, Text reference)
    {
        if (Array.Find(All, covariate => covariate.Field is null && !points.Columns.Has(covariate.Column!)) is { } lacking)
        {
            throw reference.Location.Error(
                $"'{reference}' has no column '{lacking.Column}', and no layer has that name, so the covariate is unknown at its points."
            );
        }
        if (Fields.Length > 0)
            _context.Domain.Footprint.Include(points.CellsIn(_context.Domain).OfType<(Tile, int)>());
    }

    /// <summary>
    /// Indexed [covariate][point]. NaN is missing, and a label that no station has is -1. Layers win over columns if asked
    /// to.
    /// </summary>
    public double[][] At(PointRows points, bool prefersLayers = false)
    {
        bool UsesLayer(StationCovariate covariate) =>
            covariate.Field is not null && (prefersLayers || covariate.Column is null || !points.Columns.Has(covariate.Column));

        var values = Array.ConvertAll(All, covariate => UsesLayer(covariate) ? [.. Enumerable.Repeat(double.NaN, points.Count)]
            : covariate.Labels is not { } known ? points.Columns.Numbers(covariate.Column!)
            : new NameIndex(known) is var index
                ? Array.ConvertAll(points.Columns.Labels(covariate.Column!), label => label is null ? double.NaN : index.Find(label))
            : []);
        var layers = All.Index().Where(covariate => UsesLayer(covariate.Item)).ToList();
        var tiles = (layers.Count == 0 ? [] : points.CellsIn(_context.Domain))
            .Index()
            .Where(point => point.Item is not null)
            .GroupBy(point => point.Item!.Value.Tile)
            .ToList();
        _context.Workspace.Workers.For(tiles.Count, tile =>
        {
            var sites = Sites.CellsOf(tiles[tile].Key);
            foreach (var (c, covariate) in layers)
            {
                foreach (var (point, cell) in tiles[tile])
                    values[c][point] = sites[covariate.Field!][cell!.Value.Cell];
            }
        });
        return values;
    }

    [GeneratedRegex(@"^\s*category\((.+)\)\s*$")]
    private static partial Regex MarkedAsCategory();

    private StationCovariate Find(string name, Text source, PointColumns columns)
    {
        var marked = MarkedAsCategory().Match(source.Value);
        var bare = marked.Success ? source with { Value = marked.Groups[1].Value.Trim() } : source;
        var isColumn = columns.Has(bare) && !(_context.Grid.Exists && FieldFactory.BuiltInNames.Contains(bare.Value));
        if (!isColumn && _context.Grid.MissingAt is not null)
        {
            throw source.Location.Error(
                $"The stations have no column '{bare}', and a layer or an expression needs a 'grid'. "
                    + $"{Words.Suggest(bare.Value, columns.Names, "columns")}"
            );
        }

        var field =
            !isColumn || _context.HasLayer(bare.Value) || _context.HasResult(bare.Value)
                ? new Scope(_context).BindUnkeyed(Covariate.InputOf(source))
                : null;
        var labels =
            isColumn && columns.HoldsText(bare, marked.Success ? 0 : 0.5)
                ? columns.Labels(bare).OfType<string>().Distinct().Order(NameIndex.Order).ToArray()
                : null;
        return labels is not null && field is not null
            ? throw source.Location.Error($"The column '{bare}' holds text, and the layer of that name numbers. Rename one of them.")
            : new StationCovariate(name, source, isColumn ? bare : null, field)
            {
                IsCategory = marked.Success || labels is not null || field?.Quantity.IsClass == true,
                Labels = labels,
            };
    }
}
