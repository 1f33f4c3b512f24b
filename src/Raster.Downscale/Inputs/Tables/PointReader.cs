using System.Globalization;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.IO;
using Raster.Downscale.Formats;
using Raster.Downscale.Formats.Gdal;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Formats.Vectors;
using Raster.Downscale.Grids;
using Raster.Downscale.Model;

namespace Raster.Downscale.Inputs.Tables;

/// <summary>Reads a table of points: a CSV with columns of coordinates, or a vector file.</summary>
internal static class PointReader
{
    public static bool Applies(TableSettings settings, InputFile file) =>
        settings.X is not null
        || settings.Y is not null
        || settings.Each is not null
        || (settings is { Id.Length: 0, Zones: null } && HasShapes(file, settings));

    public static Table Read(string name, TableSettings settings, Workspace workspace)
    {
        var notes = new SubjectNotes(workspace.Notes, $"table {name}");
        void Note(string note) => notes.Add(note);
        if (settings.Unit is { Name: null })
            throw settings.Unit.Location.Error($"'{name}' is a table of points, which takes one unit for all, as in unit: ha.");
        if (Array.Find(["zones", "id", "across", "absent", "unmatched", "rename", "sum", "mean"], settings.Given.ContainsKey) is { } stray)
            throw settings.LocationOf(stray).Error($"'{name}' is a table of points, which takes no '{stray}'.");
        if (settings is { Value: not null, Each: not null })
        {
            throw settings.Location.Error(
                $"'{name}' takes either 'value', the column of amounts, or 'each', what every point stands for, but not both."
            );
        }

        var file = workspace.Files.Find(settings.Path);

        var hasShapes = HasShapes(file, settings);
        var (text, x, y, own) = hasShapes ? FromVectors(file, settings.Layer, workspace) : FromText(file, settings, notes);
        int ColumnOf(Text column) => ColumnNames.Find(column, text);
        var filter = RowFilter.Of(settings.Where, settings.Except, ColumnOf, column => text.Rows.Select(row => row[column]));
        var rows = text.Rows.FindAll(row => filter.Keeps(column => row[column]));
        filter.ReportUnmetValues(file.Name, notes.Warn);
        if (rows.Count < text.Rows.Count)
            Note($"left out {Words.Count(text.Rows.Count - rows.Count, "point")} by its filters, and kept {Words.Number(rows.Count)}.");
        if (rows.Count == 0)
            throw file.Error("holds no points.");

        // A vector file's numbers come as GDAL writes them, and marks for unknown values are not for coordinates.
        var style = hasShapes ? settings with { Decimal = new Text(".", settings.Location) } : settings;
        var columns = new PointColumns(name, style, text, rows, Note);
        double[] Coordinates(int column) => new NumberCells(name, style with { Missing = [], Zero = [] }, text, [column], Note).Read(rows);
        double[] east = Coordinates(x),
            north = Coordinates(y);

        // A feature of several points has one value for all of them.
        var pointsOnLine = rows.CountBy(row => row.Line).ToDictionary();
        double[] values = settings.Value is null
            ? [.. rows.Select(_ => settings.Each ?? double.NaN)]
            : [.. columns.Numbers(settings.Value).Zip(rows, (value, row) => value / pointsOnLine[row.Line])];
        if (Enumerable.Range(0, rows.Count).FirstOrDefault(index => double.IsNaN(east[index] + north[index]), -1) is >= 0 and var lost)
            throw text.LocationOf(rows[lost]).Error("This point has no coordinates. Fill them in, or remove the row.");

        var by = Array.ConvertAll(settings.By, ColumnOf);
        var problems = new ProblemList();
        KeyCells.RefuseEmpty(text, rows, by, settings.Except, problems);
        KeyCells.SettleSpellings(text, rows, by, problems, Note);
        problems.ThrowIfAny();
        var choices = rows.ConvertAll(row => Array.ConvertAll(by, column => row[column]));
        var keys = new KeySpace(
            Array.ConvertAll(settings.By, key => key.Value),
            choices.OrderBy(choice => string.Join('\0', choice), NameIndex.Order)
        );
        var heading = settings.Value?.Value ?? name;
        var (kind, unit, factor) = TableQuantity.Of(settings, settings.Unit?.Name, heading, Note);
        TableQuantity.NoteOtherArea(settings, heading, Note);

        // Degrees that were taken for a plane would give wrong distances.
        var looksLikeDegrees = settings.X?.Value.StartsWith("lon", StringComparison.OrdinalIgnoreCase) ?? false;
        var crs = Projections.Settle(
            file,
            own ?? (looksLikeDegrees ? null : workspace.Plane),
            settings.Crs,
            east.Max(Math.Abs),
            north.Max(Math.Abs)
        );
        if (crs == Crs.Plane)
        {
            Note(
                "it has no CRS, so its coordinates are taken as lying on a plane, with metres as the unit of any area or slope. "
                    + "If they are degrees, add crs: EPSG:4326."
            );
        }
        PointRow[] points =
        [
            .. choices.Select(
                (choice, index) =>
                    new PointRow(east[index], north[index], keys.Find(KeyChoice.None.With(keys.Names, choice)), values[index] * factor)
            ),
        ];
        var located = new PointRows(name, settings, columns, crs, points, workspace);
        return new PointTable(name, keys, kind, unit, located) { Location = settings.Location };
    }

    private static bool HasShapes(InputFile file, TableSettings settings) =>
        FileKinds.Of(file) == FileKind.Vector || (settings is { X: null, Y: null } && GeoParquetFile.MetadataOf(file) is not null);

    private static (TextTable Text, int X, int Y, Crs? Crs) FromText(InputFile file, TableSettings settings, SubjectNotes notes)
    {
        if (settings.X is null || settings.Y is null)
            throw settings.Location.Error("A table of points needs 'x' and 'y', the columns of its coordinates, and 'crs'.");
        var text = new TableFile(file, [settings.X.Value, settings.Y.Value], notes).Read(settings.Encoding, settings.Sheet);
        var problems = new ProblemList();
        text.CheckShape(problems, notes.Add);
        problems.ThrowIfAny();
        return (
            text,
            RowFilter.ColumnOf(settings.X, text.Header.Cells, file.Name),
            RowFilter.ColumnOf(settings.Y, text.Header.Cells, file.Name),
            null
        );
    }

    /// <summary>A row for each point, with its coordinates as two last columns and its feature's number as its line.</summary>
    private static (TextTable Text, int X, int Y, Crs? Crs) FromVectors(InputFile file, Text? layer, Workspace workspace)
    {
        using var vectors = VectorFile.Open(file, layer);
        workspace.Files.AddParts(vectors.Parts);
        static string Digits(double number) => number.ToString("e17", CultureInfo.InvariantCulture);
        var rows = vectors
            .Read(_ => true)
            .SelectMany(
                (feature, index) =>
                    (
                        feature.Wkb is null
                            ? null
                            : PointExtracter.GetPoints(new WKBReader().Read(feature.Wkb)).Where(point => !point.IsEmpty).ToList()
                    )
                        is { Count: > 0 } points
                        ? points.Select(point => new TextRow(
                            index + 1,
                            [.. feature.Values, Digits(point.Coordinate.X), Digits(point.Coordinate.Y)]
                        ))
                        : throw file.Error(
                            $"is read as a table of points, but its feature {index + 1} is not a point. For figures by zone, "
                                + "add 'zones' and 'id'."
                        )
            );
        var text = new TextTable(file, ',', Headings.Of(new TextRow(0, [.. vectors.Columns, "", ""])), [.. rows]);
        return (text, vectors.Columns.Length, vectors.Columns.Length + 1, vectors.Crs);
    }
}
