using CsCheck;

namespace Raster.Downscale.Tests.Quantities;

/// <summary>Sums by zone depend on what a generated pipeline means, and not on how it is written.</summary>
public class InvarianceTests : Sandbox
{
    private const int Cases = 20;

    // ASCII grids are read in single precision.
    private const double Tolerance = 1e-5;

    private static readonly Gen<int> Seeds = Gen.Int[0, int.MaxValue];

    [Fact]
    public void Sums_do_not_change_with_the_cell_size() =>
        Holds(pipeline => new Form { CellsPerPixel = pipeline.Any(2, 3, 5) }, isScaleFree: true);

    [Fact]
    public void Sums_do_not_change_with_the_units_that_the_inputs_come_in() => Holds(_ => new Form { HasOtherUnits = true });

    [Fact]
    public void Sums_do_not_change_with_an_unused_level_or_layer() => Holds(_ => new Form { HasUnusedInputs = true });

    [Fact]
    public void Sums_do_not_change_with_a_layer_passed_through_a_map() =>
        Holds(pipeline => new Form { Mapped = pipeline.Any(pipeline.Mappable) }, cases: 3 * Cases);

    [Fact]
    public void Sums_do_not_change_with_set_in_place_of_the_file() =>
        ForAll(pipeline =>
        {
            var entries = pipeline.Write(Folder, new Form());
            var expected = SumsOf(pipeline, entries);

            // The order of levels and steps matters, so those stay in the file.
            var moved = entries.Where(entry => entry.Key[0] is 'g' or 'l' or 't' && pipeline.Any(true, false)).ToList();
            string[] options = [.. moved.SelectMany(entry => new[] { "--set", $"{entry.Key}={entry.Value}" })];
            Expect.Close(expected, SumsOf(pipeline, entries.Except(moved), options), 0);
        });

    [Fact]
    public void A_sum_that_changes_with_the_cell_size_has_a_warning() =>
        ForAll(pipeline =>
        {
            var layer = pipeline.Any("access", "cropland", "price_map * tax", "access * 2", "cell_area * cell_area", "tonnes / cell_area");
            pipeline.Sums.Clear();
            pipeline.Sums.Add((layer, null, "state"));
            Run(GeneratedPipeline.Yaml(pipeline.Write(Folder, new Form()))).Succeeds().Says($"step sum0: warning: '{layer}' holds values");
            var coarse = Values("sum0");
            Run(GeneratedPipeline.Yaml(pipeline.Write(Folder, new Form { CellsPerPixel = 2 }))).Succeeds();
            Assert.NotInRange(Values("sum0")[0] / coarse[0], 0.5, 2);
        });

    [Fact]
    public void A_prior_without_cell_area_gives_the_same_sums_or_a_warning() =>
        ForAll(pipeline =>
        {
            var rate = pipeline.Any("weight", "cropland", "weight * access", "1");
            pipeline.Prior = $"{rate} * cell_area";
            var expected = SumsOf(pipeline, pipeline.Write(Folder, new Form()));

            pipeline.Prior = rate;
            var ended = Run(GeneratedPipeline.Yaml(pipeline.Write(Folder, new Form()))).Succeeds();
            if (!ended.Output.Contains("warning: the prior", StringComparison.Ordinal))
                Expect.Close(expected, ReadSums(pipeline), Tolerance);
        });

    [Fact]
    public void Totals_with_no_unit_give_results_with_none() =>
        ForAll(pipeline =>
        {
            var entries = pipeline.Write(Folder, new Form());
            var listed = Do("check", GeneratedPipeline.Yaml(entries), "--quantities", "--set", "tables.harvested.unit=").Succeeds().Output;
            Assert.Matches(@"area +result +an amount per cell;", listed);
        });

    [Fact]
    public void An_id_matches_no_other_with_the_same_digits() =>
        Expect.ForAll(
            Gen.Select(Gen.Int[1000, 99_999], Gen.Int[1, 3], Gen.Int[1, 3], Expect.AnyOf("_", " ")),
            drawn =>
            {
                var (digits, first, second, gap) = drawn;
                var index = new NameIndex([$"{digits}".Insert(first, "_")]);
                var found = index.Find($"{digits}".Insert(second, gap));
                var groupsThousands = gap == " " && $"{digits}".Length - second == 3;
                Assert.Equal(first == second && !groupsThousands, found == 0);
            }
        );

    private static void ForAll(Action<GeneratedPipeline> property, bool isScaleFree = false, int cases = Cases) =>
        Expect.ForAll(Seeds, seed => property(new GeneratedPipeline(seed, isScaleFree)), cases);

    private void Holds(Func<GeneratedPipeline, Form> otherForm, bool isScaleFree = false, int cases = Cases) =>
        ForAll(
            pipeline =>
            {
                var expected = SumsOf(pipeline, pipeline.Write(Folder, new Form()));
                Expect.Close(expected, SumsOf(pipeline, pipeline.Write(Folder, otherForm(pipeline))), Tolerance);
            },
            isScaleFree,
            cases
        );

    private double[] SumsOf(GeneratedPipeline pipeline, IEnumerable<KeyValuePair<string, string>> entries, params string[] options)
    {
        Assert.DoesNotContain("warning", Run(GeneratedPipeline.Yaml(entries), options).Succeeds().Output);
        return ReadSums(pipeline);
    }

    private double[] ReadSums(GeneratedPipeline pipeline) => [.. pipeline.Sums.SelectMany((_, k) => Values($"sum{k}"))];
}
