using Raster.Downscale.Formats.Rasters;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Formats.Vectors;
using Raster.Downscale.Grids;
using Raster.Downscale.Model;
using Raster.Downscale.Reports.Maps;
using Raster.Downscale.Steps;
using Raster.Downscale.Steps.Aggregate;

namespace Raster.Downscale.Reports;

/// <summary>The formats in which layers can be written. Tables are always written as CSV.</summary>
internal enum OutputFormat
{
    Geotiff,
    Parquet,
    Csv,
    Png,
    Netcdf,
    Unknown,
}

/// <summary>A file that a run will write once its steps have run.</summary>
/// <param name="Name">Its path within the output folder, with / between folders.</param>
/// <param name="Effort">Roughly how long it takes beside the others.</param>
/// <param name="Write">Writes it to a full path, and its companions beside it.</param>
internal sealed record OutputFile(string Name, long Effort, Action<string> Write)
{
    // SQLite takes 2,000.
    private const int MostGeoPackageColumns = 1900;

    /// <summary>The files that belong to it, such as a style.</summary>
    public string[] Companions { get; init; } = [];

    /// <summary>The memory that writing it takes, where that limits how many may be written at once.</summary>
    public long Bytes { get; init; }

    public IEnumerable<string> Names => Companions.Prepend(Name);

    public static IEnumerable<OutputFile> Of(Step step, IReadOnlyCollection<OutputFormat> formats, ReportContent report, Notes notes) =>
        [
            .. formats
                .Distinct()
                .Order()
                .SelectMany(format => step.Layers.Concat(step.Exports).SelectMany(layer => Of(report.Maps[layer], format, notes))),
            .. TablesOf(step).Select(Csv),
            .. step is AggregateStep ? TablesOf(step).SelectMany(table => GeoPackage(table, notes)) : [],
            .. step
                .Sheets.Where(sheet => sheet.IsWritten)
                .Select(sheet => new OutputFile($"{sheet.Name}.csv", 0, path => CsvOutput.Write(path, sheet.Header, sheet.Rows))),
        ];

    private static IEnumerable<OutputFile> Of(LayerMaps maps, OutputFormat format, Notes notes)
    {
        var (layer, whole) = (maps.Layer, 1 + maps.Layer.Keys.Count);
        var hasSidecar = format == OutputFormat.Geotiff && GeoTiffWriter.NeedsSidecar(layer.Level.Pieces.Grid.Crs);
        return format switch
        {
            OutputFormat.Geotiff => Stems(layer, notes)
                .Select(
                    (stem, k) =>
                        new OutputFile(stem + ".tif", 1, path => maps.WriteGeoTiff(k, path))
                        {
                            Companions = hasSidecar ? [stem + ".qml", stem + ".tif" + GeoTiffWriter.SidecarEnding] : [stem + ".qml"],
                            Bytes = GeoTiffWriter.BytesToWrite(layer.Level.Pieces.Grid),
                        }
                ),
            OutputFormat.Png => Stems(layer, notes)
                .Select(
                    (stem, k) =>
                        new OutputFile(stem + ".png", 1, path => maps.WritePicture(k, path))
                        {
                            Companions = PngWriter.Companions(stem + ".png"),
                        }
                ),
            OutputFormat.Netcdf => [new($"{layer.Name}.nc", whole, maps.WriteNetCdf)],
            OutputFormat.Parquet => [new($"{layer.Name}.parquet", whole, path => PieceTables.WriteParquet(path, layer))],
            OutputFormat.Unknown => [new($"{layer.Name}.unknown.parquet", whole, path => PieceTables.WriteUnknown(path, layer))],
            _ => [new($"{layer.Name}.csv", whole, path => PieceTables.WriteCsv(path, layer))],
        };
    }

    private static string[] Stems(LayerResult layer, Notes notes)
    {
        var names = OutputNames.OfLayer(layer.Name, layer.Keys);
        var renamed = names
            .Index()
            .Where(name =>
                layer.Keys.Names.Length > 0 && name.Item != $"{layer.Name}/{string.Join('_', layer.Keys.Combinations[name.Index])}.tif"
            )
            .Select(name => $"'{layer.Keys.Label(name.Index)}' as {name.Item}")
            .ToList();
        if (renamed.Count > 0)
        {
            notes.Add(
                $"step {layer.Name}",
                $"some keys cannot be file names as they are, and are written under others: {Words.List(renamed)}."
            );
        }
        return Array.ConvertAll(names, name => name[..^".tif".Length]);
    }

    /// <summary>Bounds have no files of their own.</summary>
    private static IEnumerable<Table> TablesOf(Step step) =>
        step.Tables.Except(step.Tables.SelectMany(table => Columns(table).Skip(1)).Select(own => own.Table));

    private static (string Name, Table Table)[] Columns(Table table) =>
        table.Bounds is var (low, high) ? [("value", table), ("low", low), ("high", high)] : [("value", table)];

    private static OutputFile Csv(Table table)
    {
        var columns = Columns(table);
        OutputRow Row(int zone, int k) =>
            new([table.Ids[zone], .. table.Keys.Combinations[k]], Array.ConvertAll(columns, column => column.Table.Values[k][zone]));

        string[] header = ["zone", .. table.Keys.Names, .. columns.Select(column => column.Name)];
        var rows = table.Ids.SelectMany((_, zone) => table.Keys.Combinations.Select((_, k) => Row(zone, k)));
        return new OutputFile($"{table.Name}.csv", 0, path => CsvOutput.Write(path, header, rows));
    }

    /// <summary>One feature for each zone, with a column for each combination of keys.</summary>
    private static IEnumerable<OutputFile> GeoPackage(Table table, Notes notes)
    {
        var (level, grid) = (table.Level!, table.Level!.Pieces.Grid);
        var parts = Columns(table);
        var count = table.Keys.Count * parts.Length;
        if (count > MostGeoPackageColumns)
        {
            notes.Add(
                $"step {table.Name}",
                $"a GeoPackage cannot hold its {Words.Number(count)} columns, so only the CSV is written."
            );
        }
        if (count > MostGeoPackageColumns || grid.Crs == Crs.Plane)
            return [];

        var taken = new HashSet<string>(["fid", "geom", "zone", "label"], StringComparer.OrdinalIgnoreCase);
        string Column(string[] keys, string part)
        {
            var name = keys.Length == 0 ? part : string.Join('_', part == "value" ? keys : [.. keys, part]);
            while (!taken.Add(name))
                name += "_";
            return name;
        }

        // The zones are kept in units of cells.
        var toMap = new NetTopologySuite.Geometries.Utilities.AffineTransformation(
            grid.CellWidth,
            0,
            grid.West,
            0,
            -grid.CellHeight,
            grid.North
        );
        var features = level.Pieces.Zones.Select(
            (zone, index) =>
                (
                    toMap.Transform(zone.Shape),
                    new[] { level.Ids[index], level.Labels[index] },
                    parts.SelectMany(part => part.Table.Values).Select(values => values[index]).ToArray()
                )
        );
        string[] columns = [.. parts.SelectMany(part => table.Keys.Combinations.Select(keys => Column(keys, part.Name)))];
        return [new($"{table.Name}.gpkg", 2, path => GeoPackageWriter.Write(path, grid.Crs, ["zone", "label"], columns, features))];
    }
}
