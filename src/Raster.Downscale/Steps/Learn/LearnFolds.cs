using Raster.Downscale.Grids;
using Raster.Downscale.Model;
using Raster.Downscale.Planning;

namespace Raster.Downscale.Steps.Learn;

/// <summary>Which zones are held out together. That rests on the polygons alone, so no figure can change it.</summary>
internal sealed class LearnFolds
{
    /// <summary>The fold of the fit that sees every zone.</summary>
    public const int None = -1;

    private readonly int[] _foldZoneOf;
    private readonly int _most;

    public LearnFolds(LearnSettings settings, ZoneLevel observed, StepContext context)
    {
        _most =
            settings.MostFolds >= 2 ? settings.MostFolds : throw settings.LocationOf("most_folds").Error("'most_folds' must be 2 or more.");
        Level = settings.Folds is null ? null : context.Level(settings.Folds);
        _foldZoneOf =
            Level is null ? [.. Enumerable.Repeat(Nesting.NoParent, observed.Count)]
            : Level == observed ? [.. Enumerable.Range(0, observed.Count)]
            : observed.IsWithin(Level) ? observed.AncestorsIn(Level)
            : throw settings.Folds!.Location.Error(
                $"'folds' must be {observed.Name}, the level of '{settings.Observed}', or a level that this is 'within'."
            );
        if (Level?.Count < 2)
        {
            throw settings.Folds!.Location.Error(
                $"There is only one {Level.Name}, so a fit without it would see nothing. "
                    + $"Use a level with more zones, such as {observed.Name}."
            );
        }
    }

    public ZoneLevel? Level { get; }

    /// <summary>The fold of one of the observed zones.</summary>
    public int OfObserved(int zone) => _foldZoneOf[zone] == Nesting.NoParent ? None : _foldZoneOf[zone] % _most;

    /// <summary>The fold of each zone of <see cref="Level"/> that holds any of these observed zones. Others use the full fit.</summary>
    public Dictionary<int, int> Holding(IEnumerable<int> observedZones) =>
        observedZones
            .Where(zone => OfObserved(zone) != None)
            .DistinctBy(zone => _foldZoneOf[zone])
            .ToDictionary(zone => _foldZoneOf[zone], OfObserved);
}
