using System.Numerics.Tensors;

namespace Raster.Downscale.Grids;

/// <summary>The cells that a run needs: those that any zone touches, and a margin for functions of neighbours.</summary>
internal sealed class Footprint(IReadOnlyList<Pieces> levels)
{
    // Cells outside the zones that are needed too, such as those of stations.
    private readonly Dictionary<Tile, List<int>> _included = [];

    /// <summary>In cells. It is settled while the pipeline is planned, before any tile is read.</summary>
    public int Margin { get; private set; }

    /// <summary>The tiles that hold any piece.</summary>
    public IReadOnlyList<Tile> Tiles { get; } = [.. levels.SelectMany(level => level.Tiles).Distinct()];

    /// <summary>Call while the pipeline is planned.</summary>
    public void Include(IEnumerable<(Tile Tile, int Cell)> cells)
    {
        foreach (var (tile, cell) in cells)
            (_included.TryGetValue(tile, out var own) ? own : _included[tile] = []).Add(cell);
    }

    public void WidenTo(int margin) => Margin = Math.Max(Margin, margin);

    /// <summary>The share of each of a tile's cells that lies in the zones, by the level that covers most of it.</summary>
    public double[] Cover(Tile tile)
    {
        var most = new double[Tile.Cells];
        foreach (var level in levels)
            TensorPrimitives.Max<double>(most, level.Cover(level.In(tile)), most);
        return most;
    }

    public bool[] CellsOf(Tile tile)
    {
        var wide = tile.Window.Widen(Margin);
        var touched = new bool[wide.Count];
        foreach (var near in Tile.Over(wide))
        {
            void Touch(int cell)
            {
                var (col, row) = near.Locate(cell);
                if (col >= wide.Col && col < wide.EndCol && row >= wide.Row && row < wide.EndRow)
                    touched[wide.IndexOf(col, row)] = true;
            }

            _included.GetValueOrDefault(near)?.ForEach(Touch);
            foreach (var (level, segment) in levels.SelectMany(level => level.In(near).Select(segment => (level, segment))))
            {
                foreach (var cell in level.Zones[segment.Zone].Cells.AsSpan(segment.Start, segment.Count))
                    Touch(cell);
            }
        }
        return Margin == 0 ? touched : SpreadAndTranspose(SpreadAndTranspose(touched, wide.Rows), Tile.Size);
    }

    private bool[] SpreadAndTranspose(bool[] cells, int rows)
    {
        var spread = new bool[Tile.Size * rows];
        for (var row = 0; row < rows; row++)
        {
            for (var col = 0; col < Tile.Size; col++)
                spread[(col * rows) + row] = cells.AsSpan((row * (Tile.Size + (2 * Margin))) + col, (2 * Margin) + 1).Contains(true);
        }
        return spread;
    }
}
