using System.Numerics.Tensors;
using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;
using Raster.Downscale.Solvers.Learning;

namespace Raster.Downscale.Steps.Learn;

/// <summary>The small zones' pieces as the terms of a basis, for one set of covariates.</summary>
internal sealed class TrainingLand
{
    private const int MostPieces = 400_000,
        MostTerms = 600,
        FewestPiecesKept = 8;

    private readonly double[][] _areas;
    private readonly float[][] _terms;

    public TrainingLand(
        LearnSettings settings,
        List<Covariate> covariates,
        Field[] fields,
        ZoneLevel level,
        StepContext context,
        Action<string> note
    )
    {
        var (workers, zones) = (context.Workspace.Workers, level.Pieces.Zones);
        var kept = zones.Max(zone => zone.Count);
        while (kept > FewestPiecesKept && zones.Sum(zone => (long)Math.Min(zone.Count, kept)) > MostPieces)
            kept = kept * 9 / 10;
        if (zones.Count(zone => zone.Count > kept) is > 0 and var thinned)
        {
            note(
                "to bound the memory, "
                    + $"the fit sees {Words.Number(kept)} evenly spread pieces of each of the {Words.Count(thinned, "zone")} with more."
            );
        }

        var values = workers.Map(level.Count, zone =>
        {
            var all = Sites.Evaluate([context.Fields.CellArea, .. fields], level.Pieces, [zone], workers);
            foreach (var (covariate, own) in covariates.Zip(all.Skip(1)))
                covariate.RefuseInfinite(own, level, zone);
            return Thin(
                [
                    [.. all[0].Zip(zones[zone].Fractions, (area, fraction) => area * fraction)],
                    .. all[1..],
                ],
                kept
            );
        });
        _areas = Array.ConvertAll(values, own => own[0]);

        // Each zone weighs the same, so that curves bend where the zones are, and not in a few vast empty ones.
        double[][] columns = [.. fields.Select((_, c) => values.SelectMany(own => own[c + 1]).ToArray())];
        double[] weights = [.. _areas.SelectMany(areas => areas.Sum() is var whole ? areas.Select(area => area / whole) : [])];
        Basis = new Basis(columns, Array.ConvertAll(fields, field => field.Quantity.IsClass), weights, settings.Curves, settings.Interactions);
        foreach (var (c, covariate) in covariates.Index())
            Inspect(covariate, fields[c], columns[c], Array.Exists(Basis.Terms, term => term.Covariate == c), note);
        if (Basis.Terms.Length > MostTerms)
        {
            throw settings
                .LocationOf("covariates")
                .Error(
                    $"These covariates make {Words.Number(Basis.Terms.Length)} terms, and the limit is {MostTerms}. "
                        + "Use fewer, merge categories with 'recode', or set interactions: false."
                );
        }

        _terms = workers.Map(level.Count, zone =>
        {
            var (row, own, stride) = (new double[Basis.Terms.Length], values[zone][1..], ObservedZone.Padded(Basis.Terms.Length));
            var terms = new float[_areas[zone].Length * stride];
            for (var piece = 0; piece < _areas[zone].Length; piece++)
            {
                Basis.Encode(own, piece, row);
                TensorPrimitives.ConvertTruncating<double, float>(row, terms.AsSpan(piece * stride));
            }
            return terms;
        });
    }

    public Basis Basis { get; }

    /// <summary>Every zone that has land, with no figure.</summary>
    public ObservedZone[] Whole => [.. _areas.Select((_, zone) => ZoneWith(zone, 0)).OfType<ObservedZone>()];

    /// <summary>Null for a zone that has no figure, or no land on the grid.</summary>
    public ObservedZone? ZoneWith(int zone, double figure) =>
        figure >= 0 && _areas[zone].Length > 0 ? new(_areas[zone], _terms[zone], figure) : null;

    /// <summary>Keeps some pieces, whose areas, the first column, then stand for the whole zone's.</summary>
    private static double[][] Thin(double[][] columns, int kept)
    {
        var count = columns[0].Length;
        if (count <= kept)
            return columns;

        // An even stride could fall in step with the rows of a tile.
        const double GoldenRatio = 0.6180339887498949;
        int[] chosen = [.. Enumerable.Range(0, kept).Select(k => (int)((k + (k * GoldenRatio % 1)) * count / kept))];
        var thinned = Array.ConvertAll(columns, column => Array.ConvertAll(chosen, piece => column[piece]));
        TensorPrimitives.Multiply<double>(thinned[0], columns[0].Sum() / thinned[0].Sum(), thinned[0]);
        return thinned;
    }

    private static void Inspect(Covariate covariate, Field field, double[] values, bool hasTerms, Action<string> note)
    {
        if (values.All(double.IsNaN))
        {
            throw covariate.Source.Location.Error(
                $"The covariate '{covariate.Name}' has no value anywhere in the zones. Check the CRS and the extent of its layers."
            );
        }
        if (!hasTerms)
            note($"'{covariate.Name}' is the same everywhere, and so has no effect.");
        if (covariate.WarningAboutKind(field, values) is { } warning)
            note(warning);
    }
}
