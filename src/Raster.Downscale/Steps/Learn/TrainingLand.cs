using Raster.Downscale.Expressions.Nodes;
using Raster.Downscale.Grids;
using Raster.Downscale.Solvers;
using Raster.Downscale.Solvers.Learning;

namespace Raster.Downscale.Steps.Learn;

/// <summary>The finest zones' land as the fits see it, for one base and one set of covariates.</summary>
internal sealed class TrainingLand
{
    private const int MostPieces = 50_000;
    private const int MostPiecesInZone = 1000;
    private const int FewestPiecesInZone = 4;
    private const int MostTerms = 600;

    public TrainingLand(LearnInputs inputs, int k, Workers workers, Action<string> note)
    {
        var level = inputs.Small;
        var zones = level.Pieces.Zones;
        var kept = MostPiecesInZone;
        while (kept > FewestPiecesInZone && zones.Sum(zone => (long)Math.Min(zone.Count, kept)) > MostPieces)
            kept = kept * 9 / 10;
        if (zones.Count(zone => zone.Count > kept) is > 0 and var thinned)
        {
            note(
                $"to save time, the fit sees up to {Words.Number(kept)} evenly spread pieces of a zone, "
                    + $"and so only a sample of {Words.Count(thinned, "zone")}."
            );
        }

        var read = workers.MapApart(level.Count, zone => Read(inputs, k, zone, kept));
        Hectares = Array.ConvertAll(read, zone => zone.Hectares);
        var pieces = PieceInputs.Join(Array.ConvertAll(read, zone => zone.Pieces));
        if (pieces.Count == 0)
        {
            throw inputs.Settings.LocationOf("base").Error(
                $"The base is 0 or missing in every {level.Name}, so there is no land to learn from. Check its layers' CRS and extent."
            );
        }

        var starts = new int[level.Count + 1];
        foreach (var (zone, own) in read.Index())
            starts[zone + 1] = starts[zone] + own.Pieces.Count;

        // Each zone weighs the same, so that curves bend where the zones are, and not in a few vast empty ones.
        double[] weights = [.. read.SelectMany(zone => Shares(zone.Pieces.Bases))];
        var basis = BasisOf(inputs, inputs.CovariateFields(k), pieces, weights, note);
        var lattice = inputs.Settings.Spatial == false ? null : FieldScales.Lattice(level, Hectares.Sum(), pieces, inputs.IsGlobe);
        Sample = new Sample(pieces, starts, basis, lattice);
    }

    public Sample Sample { get; }

    /// <summary>The land of each zone.</summary>
    public double[] Hectares { get; }

    private static IEnumerable<double> Shares(double[] amounts)
    {
        var sum = amounts.Sum();
        return amounts.Select(amount => amount / sum);
    }

    private static (PieceInputs Pieces, double Hectares) Read(LearnInputs inputs, int k, int zone, int kept)
    {
        // A large zone is thinned chunk by chunk, and then once more.
        const int PiecesInChunk = 1 << 17;
        var parts = new List<PieceInputs>();
        var hectares = 0.0;
        var count = inputs.Small.Pieces.Zones[zone].Count;
        for (var start = 0; start == 0 || start < count; start += PiecesInChunk)
        {
            var (pieces, data) = inputs.Read(k, inputs.Small, new PieceRange(zone, start, Math.Min(PiecesInChunk, count - start)));
            hectares += Sums.Of(data.Areas);
            parts.Add(Thinned(pieces, kept));
        }
        return (parts.Count == 1 ? parts[0] : Thinned(PieceInputs.Join(parts), kept), hectares);
    }

    /// <summary>Drops the pieces with no base, and picks among the others in proportion to it. Those picked stand for all.</summary>
    private static PieceInputs Thinned(PieceInputs pieces, int kept)
    {
        int[] useful = [.. Enumerable.Range(0, pieces.Count).Where(piece => pieces.Bases[piece] > 0)];
        if (useful.Length <= kept)
            return pieces.Select(useful);

        // An even stride could fall in step with the rows of a tile.
        const double GoldenRatio = 0.6180339887498949;
        var stride = Sums.Of(pieces.Bases) / kept;
        var picks = new SortedDictionary<int, double>();
        var at = 0;
        var upTo = pieces.Bases[useful[0]];
        for (var pick = 0; pick < kept; pick++)
        {
            var goal = stride * (pick + ((0.5 + (pick * GoldenRatio)) % 1));
            while (upTo < goal && at + 1 < useful.Length)
            {
                at++;
                upTo += pieces.Bases[useful[at]];
            }
            picks[useful[at]] = picks.GetValueOrDefault(useful[at]) + stride;
        }
        return pieces.Select([.. picks.Keys]) with { Bases = [.. picks.Values] };
    }

    private static Basis BasisOf(LearnInputs inputs, Field[] fields, PieceInputs pieces, double[] weights, Action<string> note)
    {
        var settings = inputs.Settings;
        var isCategory = Array.ConvertAll(fields, field => field.Quantity.IsClass);
        var basis = new Basis(pieces.Covariates, isCategory, weights, settings.Curves, settings.Interactions);
        foreach (var (c, covariate) in inputs.Covariates.Index())
            Inspect(covariate, fields[c], pieces.Covariates[c], Array.Exists(basis.Terms, term => term.Covariate == c), note);
        if (basis.Terms.Length > MostTerms)
        {
            throw settings.LocationOf("covariates").Error(
                $"These covariates make {Words.Number(basis.Terms.Length)} terms, and the limit is {MostTerms}. "
                    + "Use fewer, merge categories with 'recode', or set interactions: false."
            );
        }
        return basis;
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
