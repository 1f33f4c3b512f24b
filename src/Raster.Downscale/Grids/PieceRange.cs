namespace Raster.Downscale.Grids;

/// <summary>A run of one zone's pieces.</summary>
internal readonly record struct PieceRange(int Zone, int Start, int Count)
{
    public static PieceRange Whole(Pieces level, int zone) => new(zone, 0, level.Zones[zone].Count);

    /// <summary>A zone's pieces, so many at a time.</summary>
    public static IEnumerable<PieceRange> InPages(Pieces level, int zone, int size)
    {
        var count = level.Zones[zone].Count;
        for (var start = 0; start < count; start += size)
            yield return new PieceRange(zone, start, Math.Min(size, count - start));
    }

    /// <summary>
    /// Some zones' pieces in chunks of up to so many, which is rounded to whole steps. A zone is cut only at multiples of the step. There
    /// is at least one chunk.
    /// </summary>
    public static List<PieceRange[]> InChunks(Pieces level, IEnumerable<int> zones, int most, int step)
    {
        var chunkSize = Math.Max(1, most / step) * step;
        var chunks = new List<PieceRange[]>();
        var open = new List<PieceRange>();
        var room = chunkSize;
        foreach (var zone in zones)
        {
            var count = level.Zones[zone].Count;
            var start = 0;
            while (start < count)
            {
                var taken = count - start <= room ? count - start : room / step * step;
                if (taken > 0)
                    open.Add(new PieceRange(zone, start, taken));
                start += taken;
                room -= taken;
                if (start == count)
                    break;
                chunks.Add([.. open]);
                open.Clear();
                room = chunkSize;
            }
        }
        return [.. chunks, [.. open]];
    }

    /// <summary>The parts of the zone's segments that lie in it.</summary>
    public IEnumerable<Segment> SegmentsIn(Pieces level)
    {
        var start = Start;
        var end = Start + Count;
        return level
            .Zones[Zone]
            .Segments.Where(segment => segment.End > start && segment.Start < end)
            .Select(segment =>
                segment with
                {
                    Start = Math.Max(start, segment.Start),
                    Count = Math.Min(end, segment.End) - Math.Max(start, segment.Start),
                }
            );
    }
}
