using Raster.Downscale.Formats;
using Raster.Downscale.Formats.Rasters;
using Raster.Downscale.Formats.Tables;
using Raster.Downscale.Formats.Vectors;
using Raster.Downscale.Grids;

namespace Raster.Downscale.Inputs.Zones;

/// <summary>A zone file's columns, and which of them are the id, the name and the parent. The name is -1 if there is none.</summary>
internal sealed record ZoneColumns(string[] Headings, int[] Id, int Name, int[] Parent);

/// <summary>The features that a level's file holds and its <c>where</c> and <c>except</c> keep.</summary>
internal sealed record ZoneFeatures(InputFile File, List<Feature> Features, ZoneColumns Columns, Crs? Crs, bool IsRaster)
{
    public static ZoneFeatures Read(string level, ZoneSettings settings, Workspace workspace)
    {
        var isRaster = FileKinds.Of(workspace.Files.FindAll(settings.Path)[0]) == FileKind.Raster;
        if (
            Array.Find<string>(isRaster ? ["name", "parent", "layer"] : ["nodata", "band", "variable"], settings.Given.ContainsKey) is
            { } stray
        )
        {
            throw settings
                .LocationOf(stray)
                .Error($"'{stray}' does not apply to zones from {(isRaster ? "a raster, which has only ids" : "polygons")}. Remove it.");
        }
        return isRaster ? FromRaster(level, settings, workspace) : FromVectors(level, settings, workspace);
    }

    private static ZoneFeatures FromVectors(string level, ZoneSettings settings, Workspace workspace)
    {
        var file = workspace.Files.Find(settings.Path);
        using var vectors = VectorFile.Open(file, settings.Layer);
        workspace.Files.AddParts(vectors.Parts);
        if (vectors.Columns.Length == 0)
            throw file.Error("has no columns, and so no ids. A shapefile keeps them in the .dbf file beside it.");
        if (settings.Id.Length == 0)
        {
            throw settings.Location.Error(
                $"'{level}' needs 'id', the column that tells its zones apart. The columns are {Words.List(vectors.Columns, 20)}."
            );
        }

        int ColumnOf(Text? column) => column is null ? -1 : RowFilter.ColumnOf(column, vectors.Columns, file.Name);
        IEnumerable<string> CellsOf(int column)
        {
            foreach (var row in AttributeTable.Read(file, settings.Layer, needsShapes: true).Table.Rows)
                yield return row[column];
        }

        var columns = new ZoneColumns(
            vectors.Columns,
            [.. settings.Id.Select(ColumnOf)],
            ColumnOf(settings.Name),
            [.. settings.Parent.Select(ColumnOf)]
        );
        var filter = RowFilter.Of(settings.Where, settings.Except, ColumnOf, CellsOf);
        var features = vectors.Read(values => filter.Keeps(column => values[column]));
        filter.ReportUnmetValues(file.Name, warning => workspace.Notes.Warn($"zones {level}", warning));
        return new ZoneFeatures(file, features, columns, vectors.Crs, IsRaster: false);
    }

    private static ZoneFeatures FromRaster(string level, ZoneSettings settings, Workspace workspace)
    {
        using var raster = workspace.Files.OpenRaster(settings.Path, file => new RasterFile(
            file,
            settings.Band is null ? null : new BandChoice(settings.Band),
            settings.Variable,
            settings.Crs
        ));
        string[] headings = [settings.Id.FirstOrDefault()?.Value ?? "id"];
        var filter = RowFilter.Of(
            settings.Where,
            settings.Except,
            column => RowFilter.ColumnOf(column, headings, raster.File.Name),
            _ => []
        );
        var features = IdRaster.Read(raster, settings.Nodata).FindAll(patch => filter.Keeps(column => patch.Values[column]));
        filter.ReportUnmetValues(raster.File.Name, warning => workspace.Notes.Warn($"zones {level}", warning));

        void Note(string note) => workspace.Notes.Add($"zones {level}", note);
        if (settings.Band is null && raster.First.Bands > 1)
            Note($"{raster.File.Name} has {raster.First.Bands} bands, and the first was read. Choose another with 'band'.");
        if (features.Exists(patch => patch.Values[0] == "0"))
            Note("the pixels that hold 0 are a zone. If they are the background, add nodata: 0.");
        return new ZoneFeatures(raster.File, features, new ZoneColumns(headings, [0], -1, []), raster.Layout.Crs, IsRaster: true);
    }
}
