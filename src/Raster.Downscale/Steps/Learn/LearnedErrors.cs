using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Model;
using Raster.Downscale.Quantities;
using Raster.Downscale.Solvers.Uncertainty;

namespace Raster.Downscale.Steps.Learn;

/// <summary>The error model of each combination of keys. They live in a sheet, which a resumed run restores.</summary>
internal sealed class LearnedErrors(string step, KeySpace keys, ZoneLevel level, Unit unit) : IHeldOutErrors
{
    private readonly ErrorModel?[] _fitted = new ErrorModel?[keys.Count];

    public Sheet Sheet { get; } = new($"{step}.errors", [.. keys.Names, "spread", "exponent", "density"]);

    public ZoneLevel Level => level;

    public Unit Unit => unit;

    public void Add(int combination, double[] estimates, double[] figures, double[] hectares) =>
        _fitted[combination] = ErrorModel.Fit(
            estimates.Select((estimate, zone) => new HeldOutZone(estimate, figures[zone], hectares[zone]))
        );

    public void Finish()
    {
        foreach (var (model, labels) in _fitted.Zip(keys.Combinations))
        {
            Sheet.Rows.Add(
                new OutputRow(labels, [model?.Spread ?? double.NaN, model?.Exponent ?? double.NaN, model?.Density ?? double.NaN])
            );
        }
    }

    public ErrorModel? Of(int combination) =>
        Sheet.Rows.ElementAtOrDefault(combination)?.Numbers.ToArray() is [> 0 and var spread, var exponent, var density]
            ? new ErrorModel(spread, exponent, density)
            : null;
}
