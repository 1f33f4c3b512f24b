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
        if (observed.FindIndex(row => double.IsNaN(positions[row].X)) is >= 0 and var lost)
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
            throw reference.Location.Error(
                $"'{reference}' has {Words.Count(spots.Count, "spot")} with a value and every covariate, "
                    + $"and it takes from 2 to {Words.Number(MostStations)}. "
                    + (
                        complete.Count < observed.Count
                            ? $"Covariates are missing or infinite: {gaps}. Check the CRS of the points and of the layers."
                            : "Check 'x', 'y' and 'where'."
                    )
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
        if (spots.FindAll(rows => rows.Count() > 1) is [var first, ..] shared)
        {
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
        Observations =
        [
            .. spots
                .SelectMany(
                    (rows, station) =>
                        values.Select(
                            (own, k) =>
                                new Observation(
                                    station,
                                    k,
                                    rows.Select(row => own[row]).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average()
                                )
                        )
                )
                .Where(own => !double.IsNaN(own.Value)),
        ];
    }

    public Regressors Regressors { get; }

    public Support[] Supports { get; }

    public Observation[] Observations { get; }
}
