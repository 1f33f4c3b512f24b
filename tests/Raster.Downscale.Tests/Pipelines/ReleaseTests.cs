using System.Globalization;

namespace Raster.Downscale.Tests.Pipelines;

/// <summary>What was written against the first release, or stored by it, still works.</summary>
public class ReleaseTests : Sandbox
{
    private static readonly string Fixtures = Checkout.PathOf("tests/Raster.Downscale.Tests/Fixtures");

    [Theory]
    [InlineData("balance")]
    [InlineData("california")]
    [InlineData("climate")]
    [InlineData("demo")]
    [InlineData("farm-groups")]
    [InlineData("spam")]
    public void A_released_pipeline_gives_the_same_maps_and_no_warning(string name)
    {
        var ended = Downscale("run", $"{Fixtures}/released/{name}.yaml", "--out", PathOf("out")).Succeeds();
        Assert.DoesNotContain("warning", ended.Output);

        var files = File.ReadLines($"{Fixtures}/released/figures.csv")
            .Select(line => line.Split(','))
            .Where(row => row[0] == name)
            .ToList();
        Assert.NotEmpty(files);
        Assert.All(files, row =>
        {
            var (known, size, weighted) = (Number(row[2]), Number(row[3]), Number(row[4]));
            var values = row[1].EndsWith(".tif", StringComparison.Ordinal) ? Cells(row[1][..^4]) : LastColumn(row[1]);
            var cells = values.Index().Where(cell => double.IsFinite(cell.Item)).ToList();
            Assert.Equal(known, cells.Count);
            Expect.Close(size, cells.Sum(cell => Math.Abs(cell.Item)), 1e-6);
            Assert.InRange(cells.Sum(cell => cell.Item * Math.Sin(cell.Index)) - weighted, -1e-6 * size, 1e-6 * size);
        });
    }

    [Fact]
    public void The_partitions_that_it_stored_for_each_verb_are_merged_whole()
    {
        var pipeline = $"{Fixtures}/format-1/verbs/pipeline.yaml";
        Directory.CreateDirectory(PathOf("out/.partitions"));
        foreach (var file in Directory.GetFiles($"{Fixtures}/format-1/verbs", "*.part"))
            File.Copy(file, PathOf("out/.partitions/" + Path.GetFileName(file)));

        Downscale("merge", pipeline, "--out", PathOf("out")).Succeeds().Says("2 reused", "from another build", "warning");
        Downscale("run", pipeline, "--out", PathOf("fresh")).Succeeds().Says("2 solved");

        Assert.Equal(Maps("fresh").Keys, Maps().Keys);
        Assert.All(Maps().Keys.Where(file => file.EndsWith(".csv", StringComparison.Ordinal)), file =>
            Expect.Close(LastColumn(file, "fresh"), LastColumn(file), 1e-6)
        );
    }

    private static double Number(string cell) => double.TryParse(cell, CultureInfo.InvariantCulture, out var number) ? number : Missing;

    private double[] LastColumn(string file, string folder = "out") =>
        [.. File.ReadLines(PathOf($"{folder}/{file}")).Skip(1).Select(line => Number(line.Split(',')[^1]))];
}
