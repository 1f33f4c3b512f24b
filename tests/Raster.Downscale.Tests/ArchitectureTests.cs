using System.Text.RegularExpressions;
using Raster.Downscale.Pipelines;

namespace Raster.Downscale.Tests;

public partial class ArchitectureTests
{
    [Theory]
    [InlineData("Common", "")]
    [InlineData("Quantities", "")]
    [InlineData("Solvers", "")]
    [InlineData("Grids", "")]
    [InlineData("Storage", "")]
    [InlineData("Formats", "Grids Storage")]
    [InlineData("Model", "Quantities Solvers Grids Storage")]
    [InlineData("Expressions", "Quantities Grids Storage Model")]
    [InlineData("Inputs", "Quantities Grids Storage Formats Model Expressions")]
    [InlineData("Planning", "Quantities Grids Formats Model Expressions Inputs")]
    [InlineData("Steps", "Quantities Solvers Grids Storage Formats Model Expressions Inputs Planning")]
    [InlineData("Inspection", "Quantities Grids Formats Model Expressions Inputs")]
    [InlineData("Reports", "Quantities Grids Storage Formats Model Inputs Steps")]
    public void A_folder_uses_only_those_below_it(string folder, string below)
    {
        var used = SourcesOf(folder).SelectMany(source => FolderReference().Matches(source)).Select(match => match.Groups[1].Value);
        Assert.Empty(used.Except([folder, "Common", .. below.Split(' ')]));
    }

    [Fact]
    public void Steps_reach_the_pipelines_names_only_through_their_context() =>
        Assert.DoesNotContain(SourcesOf("Steps"), source => source.Contains("SymbolTable", StringComparison.Ordinal));

    [Fact]
    public void Only_formats_calls_gdal() => Assert.DoesNotContain(SourcesOf("").Except(SourcesOf("Formats")), GdalCall().IsMatch);

    [Fact]
    public void Only_formats_and_storage_call_native_code() =>
        Assert.DoesNotContain(SourcesOf("").Except(SourcesOf("Formats")).Except(SourcesOf("Storage")), NativeCall().IsMatch);

    [Fact]
    public void Solvers_and_grids_touch_no_files() =>
        Assert.DoesNotContain(SourcesOf("Solvers").Concat(SourcesOf("Grids")), FileUse().IsMatch);

    [Fact]
    public void The_public_types_are_the_ones_meant() =>
        Assert.Equal(
            [
                "Balancer",
                "BalancingException",
                "BalancingOptions",
                "BalancingProblem",
                "BalancingResult",
                "FileInspector",
                "PartitionOutcome",
                "PartitionStatus",
                "Pipeline",
                "PipelineException",
                "Problem",
                "RunOptions",
                "RunProgress",
                "RunResult",
                "StepSummary",
                "Weighting",
                "ZoneOutcome",
                "ZoneStatus",
            ],
            typeof(Pipeline).Assembly.GetExportedTypes().Select(type => type.Name).Order(StringComparer.Ordinal)
        );

    private static IEnumerable<string> SourcesOf(string folder) =>
        Directory.GetFiles(Checkout.PathOf($"src/Raster.Downscale/{folder}"), "*.cs", SearchOption.AllDirectories).Select(File.ReadAllText);

    [GeneratedRegex(@"Raster\.Downscale\.(\w+)")]
    private static partial Regex FolderReference();

    [GeneratedRegex(@"\bNative\.|Formats\.Gdal\.Native")]
    private static partial Regex GdalCall();

    [GeneratedRegex("LibraryImport|DllImport")]
    private static partial Regex NativeCall();

    [GeneratedRegex(@"\b(File|Directory|FileStream|Console)\b[.(]")]
    private static partial Regex FileUse();
}
