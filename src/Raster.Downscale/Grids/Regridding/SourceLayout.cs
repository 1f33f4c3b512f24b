namespace Raster.Downscale.Grids.Regridding;

/// <summary>Where a raster's pixels lie: x = X0 + col ColX + row RowX, and y likewise.</summary>
internal sealed record SourceLayout(Crs Crs, int Cols, int Rows, double X0, double ColX, double RowX, double Y0, double ColY, double RowY)
{
    public bool IsRotated => RowX != 0 || ColY != 0;

    public double Determinant => (ColX * RowY) - (RowX * ColY);

    public Vertex Corner(double col, double row) => new(X0 + (col * ColX) + (row * RowX), Y0 + (col * ColY) + (row * RowY));
}
