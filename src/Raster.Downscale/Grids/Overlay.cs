namespace Raster.Downscale.Grids;

/// <summary>Part of a source piece that belongs to a target piece. <paramref name="Overlap"/> is a share of a whole cell.</summary>
internal readonly record struct Link(int Piece, int SourceZone, int SourcePiece, double Overlap);

/// <summary>How the pieces of a source level are divided among the pieces of a target level.</summary>
internal sealed class Overlay
{
    // Gaps between a parent and its children count as slivers up to this share of the parent...
    private const double SliverShare = 0.05;

    // ...and up to this share if they are too small to be a missing child.
    private const double WideSliverShare = 0.15;

    private readonly Link[][] _links;

    private Overlay(Pieces source, IEnumerable<IEnumerable<Link>> links, double[]? slivers = null)
    {
        _links = [.. links.Select(zone => zone.OrderBy(link => link.Piece).ToArray())];
        Slivers = slivers ?? new double[source.Zones.Length];

        var linked = new double[source.Zones.Length];
        foreach (var link in _links.SelectMany(zone => zone))
            linked[link.SourceZone] += link.Overlap;
        LeftOut = [.. source.Zones.Select((zone, index) => zone.Count == 0 ? 0 : Math.Max(0, 1 - (linked[index] / zone.Fractions.Sum())))];
    }

    /// <summary>For each source zone, the share of its land that no target covers and that went to the nearest one.</summary>
    public double[] Slivers { get; }

    /// <summary>For each source zone, the share of its land that went to no target.</summary>
    public double[] LeftOut { get; }

    /// <summary>The links into one segment of the target level, by piece.</summary>
    public ReadOnlySpan<Link> Into(Segment segment)
    {
        var links = _links[segment.Zone];
        return links.AsSpan(FirstFrom(links, segment.Start)..FirstFrom(links, segment.End));
    }

    /// <summary>Each parent's land goes to its own children only, so that they add up to it.</summary>
    public static Overlay ParentsToChildren(Pieces parents, Pieces children, int[] parentOf, Workers workers)
    {
        var links = Array.ConvertAll(children.Zones, _ => new List<Link>());
        var families = Enumerable.Range(0, parentOf.Length).ToLookup(child => parentOf[child]);
        var slivers = workers.Map(parents.Zones.Length, parent =>
        {
            var zone = parents.Zones[parent];
            var family = families[parent].ToList();
            var meetings = CellIndex.Meetings(zone, children).Where(meeting => parentOf[meeting.OtherZone] == parent).ToList();
            var covered = new double[zone.Count];
            foreach (var (_, piece, child, childPiece) in meetings)
                covered[piece] += children.Zones[child].Fractions[childPiece];

            var size = zone.Fractions.Sum();
            var gap = zone.Fractions.Zip(covered, (own, theirs) => Math.Max(0, own - theirs)).Sum();
            var areSlivers = meetings.Count > 0 && IsSliver(gap, size, family.Min(child => children.CellsInside[child]));
            foreach (var (_, piece, child, childPiece) in meetings)
            {
                var whole = areSlivers ? covered[piece] : Math.Max(covered[piece], zone.Fractions[piece]);
                var overlap = zone.Fractions[piece] * children.Zones[child].Fractions[childPiece] / whole;
                links[child].Add(new Link(childPiece, parent, piece, overlap));
            }
            if (!areSlivers)
                return 0;

            var nearest = new NearestPiece(children, family);
            for (var piece = 0; piece < zone.Count; piece++)
            {
                if (covered[piece] != 0)
                    continue;
                var (child, childPiece) = nearest.To(zone.Locate(piece));
                links[child].Add(new Link(childPiece, parent, piece, zone.Fractions[piece]));
            }
            return gap / size;
        });
        return new Overlay(parents, links, slivers);
    }

    /// <summary>Each child's land goes to its own parent, also where it sticks out.</summary>
    public static Overlay ChildrenToParents(Pieces children, Pieces parents, int[] parentOf, Workers workers)
    {
        var families = Enumerable.Range(0, parentOf.Length).ToLookup(child => parentOf[child]);
        var linksByParent = workers.Map(parents.Zones.Length, parent =>
        {
            var links = new List<Link>();
            if (parents.Zones[parent].Count == 0)
                return links;

            var nearest = new NearestPiece(parents, [parent]);
            foreach (var child in families[parent])
            {
                var zone = children.Zones[child];
                var inCell = CellIndex
                    .Meetings(zone, parents)
                    .Where(meeting => meeting.OtherZone == parent)
                    .ToDictionary(meeting => meeting.Piece, meeting => meeting.OtherPiece);
                for (var piece = 0; piece < zone.Count; piece++)
                {
                    var target = inCell.TryGetValue(piece, out var found) ? found : nearest.To(zone.Locate(piece)).Piece;
                    links.Add(new Link(target, child, piece, zone.Fractions[piece]));
                }
            }
            return links;
        });
        return new Overlay(children, linksByParent);
    }

    /// <summary>For unrelated levels: by the exact area that two pieces have in common.</summary>
    public static Overlay ByArea(Pieces source, Pieces target, Workers workers)
    {
        var links = workers.Map(target.Zones.Length, index =>
        {
            var zone = target.Zones[index];
            var common = new Dictionary<int, ZonePieces>();
            return CellIndex
                .Meetings(zone, source)
                .Select(meeting =>
                {
                    var (tile, piece, other, otherPiece) = meeting;
                    var own = zone.Fractions[piece];
                    var theirs = source.Zones[other].Fractions[otherPiece];
                    if (own == 1 || theirs == 1)
                        return new Link(piece, other, otherPiece, own * theirs);
                    if (!common.TryGetValue(other, out var both))
                    {
                        both = ZonePieces.Cut(0, Shapes.Intersection(zone.Shape, source.Zones[other].Shape), target.Grid);
                        common[other] = both;
                    }
                    var at = both.Find(Array.Find(both.Segments, segment => segment.Tile == tile), zone.Cells[piece]);
                    return new Link(piece, other, otherPiece, at < 0 ? 0 : Math.Min(both.Fractions[at], Math.Min(own, theirs)));
                })
                .Where(link => link.Overlap > 0)
                .ToList();
        });

        // Overlapping targets must not both get the same land.
        var claimed = Array.ConvertAll(source.Zones, zone => new double[zone.Count]);
        foreach (var link in links.SelectMany(zone => zone))
            claimed[link.SourceZone][link.SourcePiece] += link.Overlap / source.Zones[link.SourceZone].Fractions[link.SourcePiece];
        return new Overlay(
            source,
            links.Select(zone =>
                zone.Select(link => link with { Overlap = link.Overlap / Math.Max(1, claimed[link.SourceZone][link.SourcePiece]) })
            )
        );
    }

    private static bool IsSliver(double gap, double parentSize, double smallestChild) =>
        gap <= SliverShare * parentSize || (gap <= WideSliverShare * parentSize && gap < smallestChild / 2);

    private static int FirstFrom(Link[] links, int piece) => ~links.AsSpan().BinarySearch(new JustBefore(piece));

    private readonly struct JustBefore(int piece) : IComparable<Link>
    {
        public int CompareTo(Link other) => other.Piece < piece ? 1 : -1;
    }
}
