namespace Raster.Downscale.Grids;

/// <summary>Finds which zone of one level each zone of another belongs to.</summary>
internal static class Nesting
{
    public const int NoParent = -1;

    /// <summary>
    /// The parent that each child overlaps most. The cells settle nearly all cases; polygons are intersected for the rest.
    /// </summary>
    public static int[] ByLargestOverlap(Pieces children, Pieces parents, Workers workers) =>
        workers.Map(children.Zones.Length, child => ParentOf(children.Zones[child], parents));

    private static int ParentOf(ZonePieces child, Pieces parents)
    {
        // Pieces that cover the shares a and b of one cell overlap by at least a + b - 1, and by at most min(a, b).
        var bounds = new SortedDictionary<int, (double Least, double Most)>();
        foreach (var (_, piece, parent, parentPiece) in CellIndex.Meetings(child, parents))
        {
            var own = child.Fractions[piece];
            var theirs = parents.Zones[parent].Fractions[parentPiece];
            var (least, most) = bounds.GetValueOrDefault(parent);
            bounds[parent] = (least + Math.Max(0, own + theirs - 1), most + Math.Min(own, theirs));
        }

        var assured = bounds.Values.Select(bound => bound.Least).DefaultIfEmpty(0).Max();
        var candidates = bounds.Where(bound => bound.Value.Most >= assured * (1 - 1e-9)).Select(bound => bound.Key).ToList();
        if (candidates.Count == 1 && assured > 1e-9)
            return candidates[0];
        return candidates
            .Select(parent => (Parent: parent, Shapes.Intersection(child.Shape, parents.Zones[parent].Shape).Area))
            .Where(overlap => overlap.Area > 0)
            .DefaultIfEmpty((Parent: NoParent, Area: 0))
            .MaxBy(overlap => overlap.Area)
            .Parent;
    }
}
