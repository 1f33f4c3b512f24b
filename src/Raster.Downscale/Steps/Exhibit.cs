using Raster.Downscale.Model;

namespace Raster.Downscale.Steps;

/// <summary>What a step has for the report to plot.</summary>
internal abstract record Exhibit;

/// <summary>Observed against estimated figures.</summary>
/// <param name="Pairs">Rows of a zone and keys, with the observed figure and then each method's.</param>
/// <param name="Scores">Rows of keys and a method, with its scores.</param>
/// <param name="Observed">The table of observed figures.</param>
/// <param name="Figures">Rows of keys and a method, with its figure for every zone of the observed table, in that table's order.</param>
/// <param name="Interval">The probability of the estimate's intervals, if it has any.</param>
internal sealed record Comparison(Sheet Pairs, Sheet Scores, Table Observed, Sheet Figures, double? Interval) : Exhibit;

/// <summary>What each covariate does to a learned prior.</summary>
/// <param name="Rows">Rows of keys and a covariate, with one of its values and the factor by which that multiplies the prior.</param>
/// <param name="Keys">The prior's keys.</param>
/// <param name="Categories">A row for each covariate whose values are codes.</param>
/// <param name="AgainstBase">For how many combinations of keys the prior was scored, and for which it is no better than its base.</param>
internal sealed record Effects(Sheet Rows, KeySpace Keys, Sheet Categories, (int Scored, List<string> NoBetter) AgainstBase) : Exhibit;

/// <summary>A table over time, after the figures that it started from.</summary>
internal sealed record TimeSeries(Table Result, Table History, string TimeKey, string CropKey) : Exhibit;
