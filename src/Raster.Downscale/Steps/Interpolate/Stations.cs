using Raster.Downscale.Inputs.Tables;
using Raster.Downscale.Solvers.Interpolation;

namespace Raster.Downscale.Steps.Interpolate;

/// <summary>The rows of a table of points that can be used, one for each spot, with what was observed there.</summary>
internal sealed class Stations
{
    public const int MostStations = 20_000;

    /// <summary>The values are indexed [variable][row], and the covariates likewise.</summary>
    public Stations(
        Text reference,
        PointRows points,
        Position[] positions,
        double[][] values,
        StationCovariates covariates,
        Action<string> note
    )
    {
        var read = covariates.At(points);
        if (Array.Exists(covariates.All, covariate => covariate is { Column: not null, Field: not null }))
        {
            foreach (var (covariate, column, layer) in covariates.All.Zip(read, covariates.At(points, prefersLayers: true)))
                InputWarnings.AboutTwins(covariate.Name, column, layer, note);
        }

        var observed = Enumerable.Range(0, points.Count).Where(row => Array.Exists(values, own => !double.IsNaN(own[row]))).ToList();
        var lost = observed.FindIndex(row => double.IsNaN(positions[row].X));
        if (lost >= 0)
        {
            throw points
                .Columns.LocationOf(observed[lost])
                .Error("This point has no place in the grid's CRS. Check its coordinates, and the table's 'crs'.");
        }

        var complete = observed.FindAll(row => Array.TrueForAll(read, own => double.IsFinite(own[row])));
        var gaps = Words.List(
            covariates
                .All.Zip(read, (covariate, own) => (covariate.Name, Count: observed.Count(row => !double.IsFinite(own[row]))))
                .Where(gap => gap.Count > 0)
                .Select(gap => $"'{gap.Name}' at {Words.Number(gap.Count)}")
        );
        var spots = complete.GroupBy(row => positions[row]).ToList();
        if (spots.Count is < 2 or > MostStations)
        {
            var advice = complete.Count < observed.Count
                ? $"Covariates are missing or infinite: {gaps}. Check the CRS of the points and of the layers."
                : "Check 'x', 'y' and 'where'.";
            throw reference.Location.Error(
                $"'{reference}' has {Words.Count(spots.Count, "spot")} with a value and every covariate, "
                    + $"and it takes from 2 to {Words.Number(MostStations)}. {advice}"
            );
        }
        if (observed.Count < points.Count)
            note($"{Words.Count(points.Count - observed.Count, "row")} with none of the variables left out.");
        if (complete.Count < observed.Count)
        {
            note(
                $"left out {Words.Number(observed.Count - complete.Count)} of {Words.Count(observed.Count, "station")}, "
                    + $"where a covariate is missing or infinite: {gaps}."
            );
        }
        var shared = spots.FindAll(rows => rows.Count() > 1);
        if (shared.Count > 0)
        {
            var first = shared[0];
            note(
                $"at {Words.Count(shared.Count, "spot")} several rows were taken as one station, with the mean of their values; "
                    + $"the first is {points.Columns.LocationOf(first.First())}. If they are different years, choose one with 'where'."
            );
        }

        double[][] merged =
        [
            .. read.Select(
                (own, c) => spots.Select(rows => covariates.All[c].IsCategory ? own[rows.First()] : rows.Average(row => own[row])).ToArray()
            ),
        ];
        Regressors = new Regressors(covariates.All, merged);
        Supports = [.. spots.Select((rows, station) => Support.Station(new Site(rows.Key, Regressors.Encode(merged, station)!)))];
        Observations = [.. MeansAt(spots, values)];
    }

    public Regressors Regressors { get; }

    public Support[] Supports { get; }

    public Observation[] Observations { get; }

    /// <summary>The mean of each variable over the rows of each spot, where any of them has a value.</summary>
    private static IEnumerable<Observation> MeansAt(List<IGrouping<Position, int>> spots, double[][] values)
    {
        foreach (var (station, rows) in spots.Index())
        {
            foreach (var (variable, column) in values.Index())
            {
                var mean = rows.Select(row => column[row]).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();
                if (!double.IsNaN(mean))
                    yield return new Observation(station, variable, mean);
            }
        }
    }
}
