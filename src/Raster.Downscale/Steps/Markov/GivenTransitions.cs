using Raster.Downscale.Planning;
using Raster.Downscale.Solvers.Markov;

namespace Raster.Downscale.Steps.Markov;

/// <summary>A user's own transition probabilities, for everywhere, for regions or for districts.</summary>
internal sealed class GivenTransitions
{
    /// <summary>Stands between the crops of a state, the oldest first.</summary>
    public const char Separator = '>';

    private const double Rounding = 0.02;

    private readonly ILookup<int, Row> _byZone;
    private readonly int[]? _zoneOfDistrict;
    private readonly Func<int, int>? _zoneOfRegion;

    public GivenTransitions(Text reference, MarkovInputs inputs, StepContext context)
    {
        var (table, districts) = (context.TableFromFile(reference), inputs.Districts);
        if (!table.Keys.Names.Order(StringComparer.Ordinal).SequenceEqual(["from", "to"]))
        {
            throw reference.Location.Error(
                $"'{table.Name}' must be by: "
                    + $"[from, to], as the step's own transitions are written, but its keys are {Words.List(table.Keys.Names)}."
            );
        }

        var (own, regions) = (
            new NameIndex(table.Ids),
            new NameIndex(districts.Regions.Select((_, region) => districts.IdOfRegion(region)))
        );
        var isByRegion = table.Level is not null ? table.Level == inputs.Totals.Level : table.Ids.All(id => regions.Find(id) >= 0);
        if (isByRegion && table.Level is null && new NameIndex(districts.Ids) is var index && table.Ids.All(id => index.Find(id) >= 0))
        {
            throw reference.Location.Error(
                $"The ids of '{table.Name}' could be those of regions or of districts. Give the table 'zones', or name the two differently."
            );
        }
        if (table.IsEverywhere || isByRegion)
            _zoneOfRegion = region => table.IsEverywhere ? 0 : own.Find(districts.IdOfRegion(region));
        else
            _zoneOfDistrict = districts.ZonesIn(table, reference);

        var crops = new NameIndex(inputs.Crops);
        _byZone = table
            .Locations.Where(cell => !double.IsNaN(table.Values[cell.Key.Combination][cell.Key.Zone]))
            .GroupBy(cell => (cell.Key.Zone, From: table.Keys.Choice(cell.Key.Combination)["from"]))
            .ToLookup(
                cells => cells.Key.Zone,
                cells =>
                {
                    var location = cells.First().Value;
                    int CropOf(string name) =>
                        crops.Find(name) is >= 0 and var crop
                            ? crop
                            : throw location.Error(
                                $"The totals have no {inputs.CropKey} '{name}'. {Words.Suggest(name, inputs.Crops, "crops")}"
                            );
                    var row = new Row(
                        Array.ConvertAll(cells.Key.From.Split(Separator, StringSplitOptions.TrimEntries), CropOf),
                        cells.ToDictionary(
                            cell => CropOf(table.Keys.Choice(cell.Key.Combination)["to"]),
                            cell => table.Values[cell.Key.Combination][cell.Key.Zone]
                        )
                    );
                    var sum = row.To.Values.Sum();
                    return row.From.Length > inputs.Settings.Order
                            ? throw location.Error(
                                $"'{cells.Key.From}' goes back further than the 'order' of {inputs.Settings.Order}. "
                                    + "Shorten it, or raise the order."
                            )
                        : row.To.Values.Min() < 0 || sum > 1 + Rounding || (row.To.Count == inputs.Crops.Length && sum < 1 - Rounding)
                            ? throw location.Error(
                                $"The probabilities after '{cells.Key.From}' add up to {Words.Value(sum)}. "
                                    + "None may be negative, and with those of the crops not listed they must add up to 1."
                            )
                        : row;
                }
            );
    }

    /// <summary>The rows that replace a region's fitted ones. <paramref name="crops"/> are those of the chain, as indices of all.</summary>
    public Dictionary<int, double[]> ForRegion(int region, States states, int[] crops, Func<int, double[]> otherwise) =>
        _zoneOfRegion is null ? [] : Rows(_zoneOfRegion(region), states, crops, otherwise);

    public Dictionary<int, double[]> ForDistrict(int district, States states, int[] crops, Func<int, double[]> otherwise) =>
        _zoneOfDistrict is null ? [] : Rows(_zoneOfDistrict[district], states, crops, otherwise);

    /// <summary>
    /// The longest run of crops that fits a state decides. The crops that it does not list share what is left as they would
    /// otherwise.
    /// </summary>
    private Dictionary<int, double[]> Rows(int zone, States states, int[] crops, Func<int, double[]> otherwise)
    {
        var rows = new Dictionary<int, double[]>();
        foreach (var row in _byZone[zone].Where(row => row.From.All(crops.Contains)).OrderBy(row => row.From.Length))
        {
            var (tail, stride) = (
                row.From.Aggregate(0, (state, crop) => (state * crops.Length) + Array.IndexOf(crops, crop)),
                (int)Math.Pow(crops.Length, row.From.Length)
            );
            for (var state = tail; state < states.Count; state += stride)
            {
                var usual = otherwise(state);
                var (left, unlisted) = (
                    Math.Max(0, 1 - row.To.Values.Sum()),
                    usual.Where((_, crop) => !row.To.ContainsKey(crops[crop])).Sum()
                );
                rows[state] =
                [
                    .. usual.Select((weight, crop) => row.To.GetValueOrDefault(crops[crop], unlisted > 0 ? left * weight / unlisted : 0)),
                ];
            }
        }
        return rows;
    }

    private sealed record Row(int[] From, Dictionary<int, double> To);
}
