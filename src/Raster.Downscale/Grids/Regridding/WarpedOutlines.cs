using System.Runtime.InteropServices;

namespace Raster.Downscale.Grids.Regridding;

/// <summary>Cells as polygons among the pixels, for a raster that is rotated or in another CRS.</summary>
internal sealed class WarpedOutlines : CellOutlines
{
    // A cell torn by the edge of the raster's projection is cut into this many parts a side, and the whole ones are kept.
    private const int PartsOfTornCell = 32;

    private readonly Grid _grid;
    private readonly PixelSpace _space;
    private readonly PointTransform? _toSource;
    private readonly double _longestEdge;
    private readonly List<Vertex> _vertices = [];
    private readonly List<(int Start, int Count, int Sign)> _rings = [];
    private readonly int[] _firstRing = new int[Tile.Cells + 1];

    public WarpedOutlines(Grid grid, Tile tile, bool[] needed, SourceLayout layout, PixelSpace space, PointTransform? toSource)
    {
        _grid = grid;
        _space = space;
        _toSource = toSource;
        var pixelMetres = Math.Sqrt(Math.Abs(layout.Determinant)) * layout.Crs.MetresPerUnit;
        _longestEdge = space.Period > 0 ? double.PositiveInfinity : Math.Max(2e6, 20 * grid.CellMetres) / pixelMetres;

        var steps = StepsPerSide(grid);
        var lattice = ProjectLattice(tile, needed, steps, out var indexOf);
        var ring = new List<Vertex>();
        for (var cell = 0; cell < Tile.Cells; cell++)
        {
            if (needed[cell])
            {
                ring.Clear();
                for (var k = 0; k < 4 * steps; k++)
                    ring.Add(lattice[indexOf[LatticePoint(cell, k, steps)] - 1]);
                if (!TryAdd(cell, ring) && ring.Exists(vertex => !double.IsNaN(vertex.X)))
                    AddWholeParts(cell, tile.Locate(cell));
            }
            _firstRing[cell + 1] = _rings.Count;
        }
    }

    /// <summary>Straight sides of up to 5 km stray from the true, curved ones by less than a metre.</summary>
    public static int StepsPerSide(Grid grid) => (int)Math.Clamp(Math.Ceiling(grid.CellMetres / 5000), 1, 16);

    public override ReadOnlySpan<double> Cover(int cell, double shift, Window pixels, CoverScratch scratch)
    {
        scratch.Canvas.Start(pixels);
        for (var ring = _firstRing[cell]; ring < _firstRing[cell + 1]; ring++)
        {
            var (start, count, sign) = _rings[ring];
            scratch.Canvas.Add(CollectionsMarshal.AsSpan(_vertices).Slice(start, count), sign, shift);
        }
        return scratch.Canvas.Finish(noise: 1e-11 * Math.Min(1, Boxes[cell].Area));
    }

    /// <summary>The k-th point round a cell, as an index into a lattice with so many steps to a cell.</summary>
    private static int LatticePoint(int cell, int k, int steps)
    {
        var (side, along) = Math.DivRem(k, steps);
        var (x, y) = side switch
        {
            0 => (along, 0),
            1 => (steps, along),
            2 => (steps - along, steps),
            _ => (0, steps - along),
        };
        return (((cell / Tile.Size * steps) + y) * ((Tile.Size * steps) + 1)) + (cell % Tile.Size * steps) + x;
    }

    /// <summary>Projects each point on a needed cell's edge once. The index gives its place in the result, from 1.</summary>
    private Vertex[] ProjectLattice(Tile tile, bool[] needed, int steps, out int[] indexOf)
    {
        var side = (Tile.Size * steps) + 1;
        indexOf = new int[side * side];
        var points = new List<Vertex>();
        for (var cell = 0; cell < Tile.Cells; cell++)
        {
            if (!needed[cell])
                continue;
            for (var k = 0; k < 4 * steps; k++)
            {
                var point = LatticePoint(cell, k, steps);
                if (indexOf[point] > 0)
                    continue;
                points.Add(new Vertex(point % side, point / side));
                indexOf[point] = points.Count;
            }
        }

        Vertex[] Exactly(List<Vertex> own) =>
            InSource(own.ConvertAll(point => new Vertex(tile.Window.Col + (point.X / steps), tile.Window.Row + (point.Y / steps))));
        var smooth = _toSource is null ? null : SmoothLattice.Fit(side, Exactly);

        // The tile's border is always exact, so that it is the same line in the next tile.
        bool IsExact(Vertex point) => smooth is null || point.X == 0 || point.Y == 0 || point.X == side - 1 || point.Y == side - 1;
        var exact = Exactly(points.FindAll(IsExact));
        var next = 0;
        var pixels = new Vertex[points.Count];
        for (var k = 0; k < pixels.Length; k++)
        {
            var (x, y) = IsExact(points[k]) ? exact[next++] : smooth!.At((int)points[k].X, (int)points[k].Y);
            pixels[k] = _space.At(x, y);
        }
        return pixels;
    }

    private Vertex[] InSource(List<Vertex> inCells)
    {
        var x = new double[inCells.Count];
        var y = new double[inCells.Count];
        var moved = new Vertex[inCells.Count];

        // Rounding may put the last row's edge a hair past the pole.
        var pole = _grid.Crs.IsGeographic ? 90 : double.PositiveInfinity;
        for (var k = 0; k < x.Length; k++)
        {
            x[k] = _grid.X(inCells[k].X);
            y[k] = Math.Clamp(_grid.Y(inCells[k].Y), -pole, pole);
        }
        _toSource?.Invoke(x, y);
        for (var k = 0; k < x.Length; k++)
            moved[k] = new Vertex(x[k], y[k]);
        return moved;
    }

    private void AddWholeParts(int cell, (int Col, int Row) corner)
    {
        // Drawn a hair inside, so that a side which lies on the tear stays with its own cell.
        const int Side = PartsOfTornCell + 1;
        static double Along(int k) => Math.Clamp((double)k / PartsOfTornCell, 1e-8, 1 - 1e-8);
        var parts = InSource([
            .. Enumerable.Range(0, Side * Side).Select(k => new Vertex(corner.Col + Along(k % Side), corner.Row + Along(k / Side))),
        ]);
        var at = Array.ConvertAll(parts, point => _space.At(point.X, point.Y));
        for (var k = 0; k < Side * PartsOfTornCell; k++)
        {
            if (k % Side < PartsOfTornCell)
                TryAdd(cell, [at[k], at[k + 1], at[k + Side + 1], at[k + Side]]);
        }
    }

    /// <summary>
    /// A pole is a point on the grid but a line among degrees: the ring runs along it from one side's meridian to the
    /// other's.
    /// </summary>
    private void OpenAtPole(List<Vertex> ring)
    {
        if (_grid.Crs.IsGeographic)
            return;
        for (var at = 0; at < ring.Count; at++)
        {
            if (ring[at].Y != _space.PoleNear(ring[at].Y))
                continue;
            var before = ring[(at + ring.Count - 1) % ring.Count];
            var after = ring[(at + 1) % ring.Count];
            ring[at] = ring[at] with { X = before.X };
            ring.Insert(at + 1, ring[at] with { X = after.X });
            return;
        }
    }

    private bool TryAdd(int cell, List<Vertex> ring)
    {
        var from = ring[^1];
        foreach (var to in ring)
        {
            if (!(Math.Abs(to.X - from.X) + Math.Abs(to.Y - from.Y) < _longestEdge))
                return false;
            from = to;
        }
        if (_space.Period > 0)
        {
            OpenAtPole(ring);
            Ring.Unwrap(ring, _space.Period, _space.PoleNear);
        }

        var area = Ring.SignedArea(CollectionsMarshal.AsSpan(ring));
        var (minX, minY, maxX, maxY, sum) = Boxes[cell].Area > 0 ? Boxes[cell] : new CellBox(ring[0].X, ring[0].Y, ring[0].X, ring[0].Y, 0);
        foreach (var (x, y) in ring)
        {
            minX = Math.Min(minX, x);
            minY = Math.Min(minY, y);
            maxX = Math.Max(maxX, x);
            maxY = Math.Max(maxY, y);
        }
        Boxes[cell] = new CellBox(minX, minY, maxX, maxY, sum + Math.Abs(area));
        _rings.Add((_vertices.Count, ring.Count, Math.Sign(area)));
        _vertices.AddRange(ring);
        return true;
    }
}
