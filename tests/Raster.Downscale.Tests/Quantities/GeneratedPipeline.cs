using System.IO.Compression;

namespace Raster.Downscale.Tests.Quantities;

/// <summary>One way of writing a generated pipeline. None may change its sums.</summary>
internal sealed record Form
{
    public int CellsPerPixel { get; init; } = 1;

    /// <summary>Whether the files are in acres, pounds, per cent and split years.</summary>
    public bool HasOtherUnits { get; init; }

    public bool HasUnusedInputs { get; init; }

    /// <summary>A name that the steps use only through a map of it.</summary>
    public string Mapped { get; init; }
}

/// <summary>
/// A synthetic world of 8 x 4 pixels with random figures, and random steps on it. Two states hold four districts side by side, and two
/// markets lie across them. One world in three is the globe; the others have a coast in the middle of their last pixels.
/// </summary>
internal sealed class GeneratedPipeline
{
    private const int Cols = 8;
    private const int Rows = 4;
    private const double Acre = 0.40468564224;
    private const double Pound = 0.45359237e-3;

    private static readonly string[] Crops = ["maize", "rice"];

    private readonly Random _random;
    private readonly double _pixel;

    /// <param name="seed">Decides everything.</param>
    /// <param name="isScaleFree">Leaves out what rightly depends on the cells' size: neighbours, and a clipped raster.</param>
    public GeneratedPipeline(int seed, bool isScaleFree = false)
    {
        _random = new Random(seed);
        IsGlobe = _random.Next(3) == 0;
        _pixel = IsGlobe ? 45 : 200;

        // An allocation is even within a state's piece of a cell, so a prior by district is exact only if districts end with the cells.
        var priorIsByDistrict = _random.Next(3) == 0;
        double Border(double near) => near + (priorIsByDistrict ? 0 : Between(-0.9, 0.9));
        Borders = [0, Border(2), 4 + Between(-0.9, 0.9), Border(6), IsGlobe ? Cols : Cols - 0.5];
        MarketBorder = IsGlobe ? 2 : Between(1.1, 2.9);

        var hectaresInPixel = IsGlobe ? 5e8 : 4;
        Rasters["cropland"] = Draw(Cols * Rows, 0.5, 1);
        Rasters["price_map"] = Draw(Cols * Rows, 100, 300);
        Rasters["people"] = Draw(Cols * Rows, 0, 1000);
        Rasters["access"] = Draw(Cols * Rows, 1, 9);
        Rasters["national"] = Draw(Cols * Rows, 1, 9);
        Rasters["landcover"] = [.. Draw(Cols * Rows, 1, 3).Select(Math.Floor)];
        foreach (var crop in Crops)
            Rasters[$"yield_{crop}"] = [.. Draw(Cols * Rows, 1, 9).Select(value => _random.Next(8) == 0 ? double.NaN : value)];
        Tables["harvested"] = Draw(8, 2 * hectaresInPixel, 3 * hectaresInPixel);
        Tables["census"] = Draw(8, 1, 9);
        Tables["tonnes"] = Draw(4, 10, 90);
        Tables["exports"] = Draw(2, 10, 90);
        Tables["tax"] = Draw(4, 0.05, 0.3);
        Tables["price"] = Draw(2, 100, 300);

        var near = isScaleFree ? "access" : "focal_mean(access, 1)";
        Prior = priorIsByDistrict ? Any("census", "census * weight") : Any("weight * cell_area", $"weight * {near} * cell_area");
        string[] tonnes =
        [
            "tonnes",
            "exports",
            "total(area * yields, crop)",
            "(tonnes + total(area * yields))",
            "yields * cropland * cell_area",
        ];
        string[] prices = ["price", "price_map", "zone_mean(price_map)", "tax * price_map"];
        Sums = [.. Enumerable.Range(0, 3).Select(_ => ($"{Any(tonnes)} * {Any(prices)}", "USD", "district"))];
        Sums.Add(($"{Any("tonnes", "exports")} * price", "USD", Any("state", "market")));
        Sums.Add(("area * yields", "t", Any("state", "district", "market")));
        Sums.Add((isScaleFree ? "cropland * cell_area" : "people", isScaleFree ? "ha" : "persons", Any("state", "district")));
        Sums.Add(($"{near} * cell_area", null, "district"));
    }

    public bool IsGlobe { get; }

    /// <summary>The districts' edges from west to east, in pixels. The middle one parts the states.</summary>
    public double[] Borders { get; }

    public double MarketBorder { get; set; }

    public Dictionary<string, double[]> Rasters { get; } = [];

    public Dictionary<string, double[]> Tables { get; } = [];

    public string Prior { get; set; }

    public List<(string Layer, string Unit, string Zones)> Sums { get; }

    /// <summary>The names that the steps use and that a map can stand in for.</summary>
    public string[] Mappable =>
    [
        .. "tonnes exports census price tax price_map cropland yields people access weight area"
            .Split(' ')
            .Where(name => Sums.Select(sum => sum.Layer).Append(Prior).Any(text => Mentions(name).IsMatch(text))),
    ];

    private string Crs => IsGlobe ? "EPSG:4326" : "EPSG:6933";

    public T Any<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    public double Between(double low, double high) => low + ((high - low) * _random.NextDouble());

    /// <summary>Writes the input files, and returns each entry of the pipeline by the key that --set has for it.</summary>
    public OrderedDictionary<string, string> Write(string folder, Form form)
    {
        Directory.CreateDirectory(folder);
        OrderedDictionary<string, string> entries = new()
        {
            ["grid.crs"] = Crs,
            ["grid.resolution"] = $"{_pixel / form.CellsPerPixel} {(IsGlobe ? "deg" : "m")}",
            ["output.formats"] = "[csv]",
            ["output.report"] = "false",
        };
        WriteZones(folder, form, entries);
        WriteLayers(folder, form, entries);
        WriteTables(folder, form, entries);

        string Use(string expression) => form.Mapped is null ? expression : Mentions(form.Mapped).Replace(expression, "copy");
        if (form.Mapped is not (null or "area"))
            entries["steps.copy"] = $"{{map: {form.Mapped}}}";
        var prior = form.Mapped == "area" ? Prior : Use(Prior);
        entries["steps.area"] = $"{{allocate: {{totals: harvested, prior: '{prior}', capacity: cropland * cell_area}}}}";
        if (form.Mapped == "area")
            entries["steps.copy"] = "{map: area}";
        foreach (var (k, (layer, unit, zones)) in Sums.Index())
            entries[$"steps.sum{k}"] = $"{{aggregate: {{layer: '{Use(layer)}', zones: {zones}, unit: {unit}}}}}";
        return entries;
    }

    public static string Yaml(IEnumerable<KeyValuePair<string, string>> entries) =>
        string.Concat(
            entries
                .GroupBy(entry => entry.Key.Split('.')[0])
                .Select(block => $"{block.Key}:\n" + string.Concat(block.Select(entry => $"  {entry.Key.Split('.')[1]}: {entry.Value}\n")))
        );

    private static System.Text.RegularExpressions.Regex Mentions(string name) => new($@"\b{name}\b");

    private double[] Draw(int count, double low, double high) => [.. Enumerable.Range(0, count).Select(_ => Between(low, high))];

    private double X(double col) => (col * _pixel) - (IsGlobe ? 180 : 0);

    private double Y(double row) => (row * _pixel) - (IsGlobe ? 90 : 0);

    private void WriteZones(string folder, Form form, OrderedDictionary<string, string> entries)
    {
        void Level(string name, string settings, params (string Id, double West, double South, double East, double North)[] boxes)
        {
            var shapes = boxes.Select(box => (box.Id, Sandbox.Box(X(box.West), Y(box.South), X(box.East), Y(box.North))));
            File.WriteAllText(Path.Combine(folder, $"{name}.geojson"), Sandbox.GeoJson(Crs, [.. shapes]));
            entries[$"zones.{name}"] = $"{{path: {name}.geojson, id: code, {settings}}}";
        }

        var coast = Borders[^1];
        Level("state", "", ("0", 0, 0, Borders[2], Rows), ("1", Borders[2], 0, coast, Rows));
        Level(
            "district",
            "within: state",
            [.. Enumerable.Range(0, 4).Select(k => ($"{k}", Borders[k], 0.0, Borders[k + 1], (double)Rows))]
        );
        Level("market", "", ("0", 0, 0, coast, MarketBorder), ("1", 0, MarketBorder, coast, Rows));
        if (form.HasUnusedInputs)
            Level("basin", "", ("0", 0, 0, 3, Rows), ("1", 3, 0, Cols, Rows));
    }

    private void WriteLayers(string folder, Form form, OrderedDictionary<string, string> entries)
    {
        string Raster(string name, double factor = 1)
        {
            var values = Rasters[name].Select(value => double.IsNaN(value) ? "-1" : $"{value * factor:e16}");
            var head = $"ncols {Cols}\nnrows {Rows}\nxllcorner {X(0)}\nyllcorner {Y(0)}\ncellsize {_pixel}\nNODATA_value -1\n";
            File.WriteAllText(
                Path.Combine(folder, $"{name}.asc"),
                head + string.Join('\n', values.Chunk(Cols).Select(row => string.Join(' ', row)))
            );
            return $"path: {name}.asc, crs: {Crs}";
        }

        var other = form.HasOtherUnits;
        string Yields(string crop, string unit, double factor) =>
            $"{crop}: {{{Raster($"yield_{crop}", other ? factor : 1)}, unit: {(other ? unit : "t/ha")}}}";
        string Weights(string crop, string recode) => $"{crop}: {{{Raster("landcover")}, recode: {recode}}}";
        entries["layers.cropland"] = other ? $"{{{Raster("cropland", 100)}, unit: '%'}}" : $"{{{Raster("cropland")}, kind: fraction}}";
        entries["layers.price_map"] = $"{{{Raster("price_map", other ? Pound : 1)}, unit: {(other ? "USD/lb" : "USD/t")}}}";
        entries["layers.people"] = $"{{{Raster("people", other ? 0.001 : 1)}, unit: {(other ? "1000 " : "")}persons, clipped: true}}";
        entries["layers.access"] = $"{{{Raster("access")}}}";
        entries["layers.national"] = $"{{{Raster("national")}}}";
        entries["layers.yields"] = $"{{by: crop, cases: {{{Yields("maize", "lb/acre", Acre / Pound)}, {Yields("rice", "hg/ha", 1e4)}}}}}";
        entries["layers.weight"] = $"{{by: crop, cases: {{{Weights("maize", "{1: 9, 2: 1}")}, {Weights("rice", "{1: 1, 2: 9}")}}}}}";
        if (form.HasUnusedInputs)
            entries["layers.spare"] = "focal_mean(people, 2) * tonnes";
    }

    private void WriteTables(string folder, Form form, OrderedDictionary<string, string> entries)
    {
        void Table(string name, string level, string unit, (string Unit, double Factor) other, string by = "", params string[] keys)
        {
            var own = form.HasOtherUnits ? other : (unit, 1);
            var perZone = Math.Max(1, keys.Length);
            var rows = Tables[name].Select((value, k) => $"{k / perZone},{keys.ElementAtOrDefault(k % perZone)}{value * own.Item2:e16}\n");
            File.WriteAllText(Path.Combine(folder, $"{name}.csv"), $"code,{(by == "" ? "" : by + ",")}value\n{string.Concat(rows)}");
            entries[$"tables.{name}"] = $"{{path: {name}.csv, zones: {level}, id: code, by: [{by}], value: value, unit: '{own.Item1}'}}";
        }

        string[] years = form.HasOtherUnits ? ["2019/20", "2020/21"] : ["2019", "2020"];
        Table(
            "harvested",
            "state",
            "ha",
            ("acre", 1 / Acre),
            "crop,season",
            [.. Crops.SelectMany(crop => years.Select(year => $"{crop},{year},"))]
        );
        Table("census", "district", "ha", ("km2", 0.01), "crop", [.. Crops.Select(crop => crop + ",")]);
        Table("tonnes", "district", "t", ("kg", 1000));
        Table("exports", "state", "t", ("1000 lb", 0.001 / Pound));
        Table("tax", "district", "share", ("%", 100));
        Table("price", "market", "USD/t", ("USD/100 kg", 0.1));

        // A download that holds both a table and a raster.
        File.Delete(Path.Combine(folder, "download.zip"));
        using var zip = ZipFile.Open(Path.Combine(folder, "download.zip"), ZipArchiveMode.Create);
        foreach (var file in new[] { "harvested.csv", "access.asc" })
        {
            var entry = zip.CreateEntry(file);
            entry.LastWriteTime = new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);
            using var stream = entry.Open();
            stream.Write(File.ReadAllBytes(Path.Combine(folder, file)));
        }
    }
}
